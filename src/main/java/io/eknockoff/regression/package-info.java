/** Sparse least squares with curved terms: what the other columns say about one column. */
@NullMarked
package io.eknockoff.regression;

import org.jspecify.annotations.NullMarked;
