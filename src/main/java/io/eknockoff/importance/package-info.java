/** The replacement engine: how a predictor's loss changes when one feature is replaced. */
@NullMarked
package io.eknockoff.importance;

import org.jspecify.annotations.NullMarked;
