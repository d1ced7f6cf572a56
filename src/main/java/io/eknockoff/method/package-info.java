/** The selection methods, each short enough to read beside its formulas. */
@NullMarked
package io.eknockoff.method;

import org.jspecify.annotations.NullMarked;
