package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import java.util.List;

/**
 * The test of an effect that is spread over many columns, as over the levels of a category. Simes's
 * rule needs one of them to stand out; this adds up their squared z-scores, as an F-test does, but
 * takes each from that column's own robust test.
 */
final class Spread {
  private static final int LEAST = 4; // columns; of fewer, Simes's rule sees nearly as much

  private Spread() {}

  /** A column's two-sided p-value, and what the controls leave of that column. */
  record Part(double pValue, float[] left) {}

  /** Joins Simes's p-value for a unit with those of its sums, one list of parts for each score. */
  static double beside(double simes, List<List<Part>> scores) {
    double[] sums =
        scores.stream().filter(parts -> parts.size() >= LEAST).mapToDouble(Spread::of).toArray();
    return sums.length == 0 ? simes : Tails.simes(new double[] {simes, Tails.simes(sums)});
  }

  private static double of(List<Part> parts) {
    double[][] gram = Gram.of(parts.stream().map(Part::left).toList());
    return Tails.sumOfSquares(
        parts.stream().mapToDouble(part -> Math.pow(Tails.quantile(part.pValue / 2), 2)).sum(),
        Matrices.of(
            gram.length, gram.length, (a, b) -> gram[a][b] / Math.sqrt(gram[a][a] * gram[b][b])));
  }
}
