/** SAS's data sets. */
@NullMarked
package io.eknockoff.io.sas;

import org.jspecify.annotations.NullMarked;
