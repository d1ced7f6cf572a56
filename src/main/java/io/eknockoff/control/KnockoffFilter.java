package io.eknockoff.control;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.gamma.RegularizedBeta;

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

  /**
   * The largest v for which a negative binomial count of heads before v tails reaches k with chance
   * at most alpha.
   */
  public static int allowedNegatives(int k, double alpha) {
    int v = 0;
    while (Cuts.passes(RegularizedBeta.value(0.5, k, v + 1.0), alpha)) {
      v++;
    }
    return v;
  }

  /** Janson and Su's threshold: the last magnitude before the v-th negative statistic. */
  public static double jansonSu(double[] statistics, int k, double alpha) {
    int allowed = allowedNegatives(k, alpha);
    return levels(statistics).stream()
        .filter(level -> level.negatives < allowed)
        .mapToDouble(Level::magnitude)
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /**
   * The positions that e-BH selects at level q, from the mean over draws of p 1{W &ge; T} / (1 +
   * #{W &le; -T}). T is the knockoff+ threshold at level {@code inner}, or else the first t with no
   * negative left, which is a stopping time too.
   */
  public static int[] byEValues(List<double[]> draws, double inner, double q) {
    int p = draws.get(0).length;
    double[] reciprocals = new double[p];
    for (double[] statistics : draws) {
      Level stop = new Level(Double.POSITIVE_INFINITY, 0, 0);
      for (Level level : levels(statistics)) {
        boolean reached = Cuts.passes(1.0 + level.negatives, inner * level.positives);
        stop = reached || level.negatives == 0 ? level : stop;
      }
      double eValue = p / (1.0 + stop.negatives);
      for (int j = 0; j < p; j++) {
        reciprocals[j] += statistics[j] >= stop.magnitude ? eValue / draws.size() : 0;
      }
    }
    // e-BH is Benjamini-Hochberg on the e-values' reciprocals.
    Arrays.setAll(reciprocals, j -> 1 / reciprocals[j]);
    double[] adjusted = Cuts.adjust(ErrorRate.fdr(q), Rule.BENJAMINI_HOCHBERG, reciprocals);
    return Indices.where(p, j -> Cuts.passes(adjusted[j], q));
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
