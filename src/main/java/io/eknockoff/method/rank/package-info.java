/** RANK. */
@NullMarked
package io.eknockoff.method.rank;

import org.jspecify.annotations.NullMarked;
