/** From a table's cells to features and targets. */
@NullMarked
package io.eknockoff.prepare;

import org.jspecify.annotations.NullMarked;
