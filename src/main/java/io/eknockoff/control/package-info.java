/** P-values, stepdown and thresholds. Plain Java: nothing here imports ND4J. */
@NullMarked
package io.eknockoff.control;

import org.jspecify.annotations.NullMarked;
