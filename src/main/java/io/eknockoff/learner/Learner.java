package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.importance.Predictor;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A way to fit a predictor. Use those of this package; {@link OwnModel} adapts any other. */
public interface Learner {
  /** Fits on these rows alone. */
  @Internal
  Predictor fit(Dataset train, Run run);

  /** Fits on more rows than an earlier fit had, from which it may start. */
  @Internal
  default Predictor refit(Predictor earlier, Dataset train, Run run) {
    return fit(train, run);
  }

  /** Whether the model was fitted elsewhere, so that every row can be held out. */
  @Internal
  default boolean isTrained() {
    return false;
  }

  /** What to check if it predicts no better than a constant; empty if it tunes itself. */
  @Internal
  default Optional<String> whyPoor() {
    return isTrained()
        ? Optional.of(
            "that the features are in the order of its inputs, that they and the target are scaled as in its training (its normalizer applied once), and that its classes are in sorted order")
        : Optional.empty();
  }

  /** What it chose by itself for one of its fits. */
  @Internal
  default Map<String, String> details(Predictor fitted) {
    return Map.of();
  }

  /** What to know about one of its fits. */
  @Internal
  default List<String> warnings(Predictor fitted) {
    return List.of();
  }
}
