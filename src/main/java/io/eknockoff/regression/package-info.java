/**
 * Sparse least squares with curved terms: what the other columns say about one column, or about a
 * target.
 */
@NullMarked
package io.eknockoff.regression;

import org.jspecify.annotations.NullMarked;
