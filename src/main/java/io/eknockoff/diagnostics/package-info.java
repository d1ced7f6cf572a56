/** What a user should know about the data: near copies, leaks, repeats and skewness. */
@NullMarked
package io.eknockoff.diagnostics;

import org.jspecify.annotations.NullMarked;
