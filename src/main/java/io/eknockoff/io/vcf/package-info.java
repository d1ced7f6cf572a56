/** The Variant Call Format. */
@NullMarked
package io.eknockoff.io.vcf;

import org.jspecify.annotations.NullMarked;
