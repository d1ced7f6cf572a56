/** What the methods share. Each has a folder of its own, which only {@code Method} names. */
@NullMarked
package io.eknockoff.method;

import org.jspecify.annotations.NullMarked;
