package io.eknockoff.control;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Thresholds on statistics whose null signs are independent coin flips. */
@Internal
public final class KnockoffFilter {
  private KnockoffFilter() {}

  /**
   * The knockoff+ threshold: the smallest t &gt; 0 with (1 + #{W &le; -t}) / #{W &ge; t} &le; q, or
   * infinity. Equal magnitudes pass or fail together.
   */
  public static double threshold(double[] statistics, double q) {
    double threshold = Double.POSITIVE_INFINITY;
    for (Level level : levels(statistics)) {
      if (Cuts.passes(1.0 + level.negatives, q * level.positives)) {
        threshold = level.magnitude;
      }
    }
    return threshold;
  }

  /** The counts of each sign at or above a magnitude. */
  private record Level(double magnitude, int positives, int negatives) {}

  /** Every distinct non-zero magnitude, largest first. */
  private static List<Level> levels(double[] statistics) {
    int[] order = Indices.order(Arrays.stream(statistics).map(w -> -Math.abs(w)).toArray());
    List<Level> levels = new ArrayList<>();
    int positives = 0;
    for (int i = 0; i < order.length && statistics[order[i]] != 0; i++) {
      double magnitude = Math.abs(statistics[order[i]]);
      positives += statistics[order[i]] > 0 ? 1 : 0;
      if (i + 1 == order.length || Math.abs(statistics[order[i + 1]]) < magnitude) {
        levels.add(new Level(magnitude, positives, i + 1 - positives));
      }
    }
    return levels;
  }
}
