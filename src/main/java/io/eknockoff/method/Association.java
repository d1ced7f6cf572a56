package io.eknockoff.method;

import io.eknockoff.control.Tails;
import io.eknockoff.regression.Span;
import io.eknockoff.tensor.Vectors;
import java.util.Optional;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * The evidence that what is left of a column goes with what is left of the response: the sum t of
 * their products, which the Lasso would not have shown us below {@code bound}.
 *
 * <p>Two variances guard each other. The sandwich holds when the noise's spread depends on the
 * features, and its degrees of freedom fall when a few rows carry the column. The pooled one holds
 * when those few rows happen to be quiet. The larger p-value counts.
 *
 * @param unevenness the relative variance of {@code squares}
 * @param offset the part of the column's product with the refit's residual that the controls fix
 * @param limit the size of that product at which the Lasso takes the column in
 */
record Association(
    double sum,
    double squares,
    double sandwich,
    double pooled,
    double freedom,
    double unevenness,
    double offset,
    double limit) {
  private static final double NORMAL = Double.POSITIVE_INFINITY;
  private static final int LEAST_FREEDOM = 3;

  /**
   * The association of the first residual with the second; empty if too little is left of either to
   * tell.
   *
   * @param roots the factor that both residuals carry
   * @param leastNoise the noise variance that a class's own law guarantees; a fit that nearly
   *     separates the classes hides it
   */
  static Optional<Association> of(
      Span.Residuals rest, float[] roots, double leastNoise, double product, double limit) {
    float[] e = rest.vectors().get(0);
    float[] r = rest.vectors().get(1);
    int n = e.length;
    double sum = Vectors.dot(e, r);
    double squares = Vectors.dot(e, e);
    double weight = Vectors.dot(roots, roots);
    int left = n - rest.rank() - 1;
    if (left < LEAST_FREEDOM || squares < 1e-7 * weight) {
      return Optional.empty();
    }
    double slope = sum / squares;
    double sandwich = 0;
    double noise = 0;
    double concentration = 0;
    double usual = (rest.rank() + 1.0) / n;
    for (int i = 0; i < n; i++) {
      double leverage = e[i] * e[i] / squares;
      double term = e[i] * (r[i] - slope * e[i]);
      // The fit shrinks a row's residual, and most where it was free to chase that row's noise.
      double kept = Math.max(0.01, 1 - leverage - rest.leverage()[i]);
      double excess = Math.max(0, Math.min(1, (1 - kept) / usual - 1));
      sandwich += term * term / (kept * (1 - excess * (1 - kept)));
      noise += (double) r[i] * r[i] * roots[i] * roots[i];
      concentration += leverage * leverage;
    }
    double pooled = squares * Math.max(leastNoise, noise / weight * n / left);
    double freedom = Math.max(0.5, Math.min(left, 1 / concentration - 1));
    return pooled > 0
        ? Optional.of(
            new Association(
                sum,
                squares,
                Math.max(1e-12 * pooled, sandwich),
                pooled,
                freedom,
                Math.max(0, concentration - 1.0 / n),
                product - sum,
                limit))
        : Optional.empty();
  }

  /** The sign with which the Lasso took the column in. */
  int sign() {
    return sum + offset < 0 ? -1 : 1;
  }

  private double bound() {
    return limit - sign() * offset;
  }

  double z() {
    return sign() * sum / Math.sqrt(Math.max(sandwich, pooled));
  }

  /** The one-sided p-value, given that the column was taken in with this sign. */
  double selectivePValue() {
    return Math.max(
        Tails.beyond(sign() * sum / Math.sqrt(sandwich), bound() / Math.sqrt(sandwich), freedom),
        Tails.beyond(sign() * sum / Math.sqrt(pooled), bound() / Math.sqrt(pooled), NORMAL));
  }

  /** The two-sided p-value, as if the column had been chosen in advance. */
  double plainPValue() {
    return 2
        * Math.max(
            Tails.upper(Math.abs(sum) / Math.sqrt(sandwich), freedom),
            Tails.upper(Math.abs(sum) / Math.sqrt(pooled), NORMAL));
  }

  /** The chance that the Lasso would take in a null column in this one's place. */
  double chanceOfEntry() {
    double spread = Math.sqrt(pooled);
    return Tails.upper((limit - offset) / spread, NORMAL)
        + Tails.upper((limit + offset) / spread, NORMAL);
  }

  /** A 95% interval for t squared over the column's squares, given that it was taken in. */
  double[] explainedInterval() {
    double spread =
        Math.sqrt(sandwich)
            * TDistribution.of(freedom).inverseSurvivalProbability(0.025)
            / 1.959964;
    double low = spread * Tails.meanAt(0.025, sign() * sum / spread, bound() / spread);
    double high = spread * Tails.meanAt(0.975, sign() * sum / spread, bound() / spread);
    double nearest = low * high < 0 ? 0 : Math.min(low * low, high * high);
    // The column's variance is estimated too; the two errors add in quadrature on the log scale.
    double estimate = sum * sum;
    double margin = 1.959964 * Math.sqrt(unevenness);
    return new double[] {
      estimate
          / squares
          * Math.exp(-Math.hypot(Math.log(estimate / Math.min(estimate, nearest)), margin)),
      estimate
          / squares
          * Math.exp(
              Math.hypot(
                  Math.log(Math.max(estimate, Math.max(low * low, high * high)) / estimate),
                  margin))
    };
  }
}
