/** Data with a known truth, and the error rates and power measured on it. */
@NullMarked
package io.eknockoff.simulate;

import org.jspecify.annotations.NullMarked;
