/** The default method. */
@NullMarked
package io.eknockoff.method.loss;

import org.jspecify.annotations.NullMarked;
