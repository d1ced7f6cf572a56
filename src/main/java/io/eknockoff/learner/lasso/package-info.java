/** The Lasso's solvers and penalty path. */
@NullMarked
package io.eknockoff.learner.lasso;

import org.jspecify.annotations.NullMarked;
