/** PLINK's genotypes. */
@NullMarked
package io.eknockoff.io.plink;

import org.jspecify.annotations.NullMarked;
