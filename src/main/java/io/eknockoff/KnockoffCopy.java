package io.eknockoff;

import io.eknockoff.data.Features;
import io.eknockoff.knockoff.Exchangeability;
import io.eknockoff.tensor.Dense;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A knockoff of every feature, for use elsewhere. A covariate or a constant is its own knockoff.
 * Immutable.
 */
public final class KnockoffCopy {
  private final Features features;
  private final float[][] values;
  private final Exchangeability check;
  private final List<String> warnings;

  KnockoffCopy(Features features, float[][] values, Exchangeability check, List<String> warnings) {
    this.features = features;
    this.values = values;
    this.check = check;
    this.warnings = warnings;
  }

  /**
   * The knockoffs in the features' own units, one array for each row, as {@link
   * EKnockoff#withKnockoffs} takes them.
   */
  public double[][] rows() {
    return Dense.transpose(
        IntStream.range(0, values.length)
            .mapToObj(j -> features.columns().get(j).restore(values[j]))
            .toArray(double[][]::new));
  }

  /** Whether the knockoffs can be told from the features. */
  public Exchangeability check() {
    return check;
  }

  /** What to know before using them. */
  public List<String> warnings() {
    return warnings;
  }
}
