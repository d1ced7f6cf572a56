/** The predictors: the Lasso, kernel ridge, DL4J networks, and the caller's own model. */
@NullMarked
package io.eknockoff.learner;

import org.jspecify.annotations.NullMarked;
