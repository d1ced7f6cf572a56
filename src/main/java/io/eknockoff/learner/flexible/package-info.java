/** The flexible model: a Lasso with curves and products, and trees on what is left. */
@NullMarked
package io.eknockoff.learner.flexible;

import org.jspecify.annotations.NullMarked;
