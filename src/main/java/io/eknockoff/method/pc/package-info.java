/** PC-Knockoff. */
@NullMarked
package io.eknockoff.method.pc;

import org.jspecify.annotations.NullMarked;
