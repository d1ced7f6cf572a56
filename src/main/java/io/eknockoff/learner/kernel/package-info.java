/** The equations of kernel ridge regression. */
@NullMarked
package io.eknockoff.learner.kernel;

import org.jspecify.annotations.NullMarked;
