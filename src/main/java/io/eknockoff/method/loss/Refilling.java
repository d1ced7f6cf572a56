package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.regression.GenotypeImputer;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Optional;

/**
 * The gaps of a large file are filled from the adjacent variants alone. Where a strong variant's
 * partners lie further off, they keep a trace of its missing calls, and would be found for that. So
 * the variants around such signals are filled again.
 */
final class Refilling {
  private static final double SHOWS =
      2; // chi-squared of an effect within its gaps; less is lost in noise

  private Refilling() {}

  /** The features with better fills; empty if a fit has no variant that needs them. */
  static Optional<Features> of(Baseline.Line line, Run run) {
    Features features = line.laws().features();
    ColumnStore x = features.store();
    double noise = Math.max(Float.MIN_NORMAL, 1 - line.path().explained());
    int[] used = line.fit().columns();
    int[] gaps = Arrays.stream(used).map(j -> x.gaps(j).length).toArray();
    int[] strong =
        Indices.where(
            used.length,
            a -> gaps[a] > 0 && gaps[a] * share(x.column(used[a]), line) > SHOWS * noise);
    return GenotypeImputer.around(features, Indices.take(used, strong), run);
  }

  /**
   * The largest share of a response that a column explains alone, since its weight may be split.
   */
  private static double share(float[] column, Baseline.Line line) {
    return Arrays.stream(line.target().response())
        .mapToDouble(y -> Math.pow(Vectors.dot(column, Vectors.standardised(y)) / y.length, 2))
        .max()
        .orElseThrow();
  }
}
