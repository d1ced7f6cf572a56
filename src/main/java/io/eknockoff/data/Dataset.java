package io.eknockoff.data;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;

/** Features and a target with the same rows. Immutable. */
public final class Dataset {
  private final Features features;
  private final Target target;

  private Dataset(Features features, Target target) {
    this.features = features;
    this.target = target;
  }

  /** Pairs features with a target. */
  public static Dataset of(Features features, Target target) {
    if (features.rows() != target.rows()) {
      throw new InputException(
          "The features have %d rows but target '%s' has %d.",
          features.rows(), target.name(), target.rows());
    }
    return new Dataset(features, target);
  }

  /**
   * Numeric features x1, x2, ..., one array for each row, and a target y as {@link Target#of} reads
   * it.
   */
  public static Dataset of(double[][] rows, double[] target) {
    return of(Features.of(rows), Target.of("y", target));
  }

  /** The features. */
  public Features features() {
    return features;
  }

  /** The target. */
  public Target target() {
    return target;
  }

  /** The number of rows. */
  public int rows() {
    return target.rows();
  }

  /** Some of the rows, on the scale of the whole table. */
  @Internal
  public Dataset take(int[] rows) {
    return new Dataset(features.take(rows), target.take(rows));
  }
}
