package io.eknockoff.family;

import io.eknockoff.runtime.Internal;
import java.util.Optional;

/**
 * A family's likelihood at some scores, row by row. Its arrays may be shared: never write to them.
 */
@Internal
public interface Likelihood {
  /** The log-likelihood's slope in one score: for a canonical link, the response less its mean. */
  float[] residual(int score);

  /** That residual's variance, which is the row's weight in weighted least squares. */
  float[] variances(int score);

  /** The loss's second derivative in one score, or a bound on it. */
  default float[] curvatures(int score) {
    return variances(score);
  }

  /** Whether a row's curvature can grow if its score moves in a direction. */
  default boolean steepens(int score, int row, float direction) {
    return true;
  }

  /** A row's negative log-likelihood, up to a constant. */
  double loss(int row);

  /**
   * The exact information, if the rows' residuals are so tied that their variances overstate it.
   */
  default Optional<Information> information() {
    return Optional.empty();
  }
}
