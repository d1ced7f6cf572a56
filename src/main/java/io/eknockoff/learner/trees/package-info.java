/** Gradient-boosted trees, grown by XGBoost. */
@NullMarked
package io.eknockoff.learner.trees;

import org.jspecify.annotations.NullMarked;
