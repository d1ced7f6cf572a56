/** NumPy's arrays. */
@NullMarked
package io.eknockoff.io.numpy;

import org.jspecify.annotations.NullMarked;
