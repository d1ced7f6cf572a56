/** Controlled feature selection. Start at {@link io.eknockoff.EKnockoff}. */
@NullMarked
package io.eknockoff;

import org.jspecify.annotations.NullMarked;
