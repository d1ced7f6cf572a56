/** How rows depend on each other: splits, whitening, and what a variance adds over. */
@NullMarked
package io.eknockoff.rows;

import org.jspecify.annotations.NullMarked;
