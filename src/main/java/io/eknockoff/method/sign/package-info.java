/** The published E-Knockoff. */
@NullMarked
package io.eknockoff.method.sign;

import org.jspecify.annotations.NullMarked;
