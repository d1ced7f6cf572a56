/** DeepPINK. */
@NullMarked
package io.eknockoff.method.deeppink;

import org.jspecify.annotations.NullMarked;
