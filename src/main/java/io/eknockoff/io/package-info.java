/** Files in and out. */
@NullMarked
package io.eknockoff.io;

import org.jspecify.annotations.NullMarked;
