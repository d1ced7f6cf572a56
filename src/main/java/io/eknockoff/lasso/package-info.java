/** The Lasso's solvers and penalty path, for numeric, two-class and many-class targets. */
@NullMarked
package io.eknockoff.lasso;

import org.jspecify.annotations.NullMarked;
