/** Sets of features that stand in for each other: which to propose, and which to report. */
@NullMarked
package io.eknockoff.sets;

import org.jspecify.annotations.NullMarked;
