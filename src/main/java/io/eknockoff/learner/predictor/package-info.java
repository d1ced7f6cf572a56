/** Fitted models in the forms that the engine can score. */
@NullMarked
package io.eknockoff.learner.predictor;

import org.jspecify.annotations.NullMarked;
