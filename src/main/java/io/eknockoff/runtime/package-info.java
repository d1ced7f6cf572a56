/** What every stage shares: seeds, threads, progress, and the error for bad input. */
@NullMarked
package io.eknockoff.runtime;

import org.jspecify.annotations.NullMarked;
