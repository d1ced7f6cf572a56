package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Target;
import io.eknockoff.family.Cox;
import io.eknockoff.family.Information;
import io.eknockoff.regression.Metric;
import io.eknockoff.rows.Dependence;
import io.eknockoff.tensor.Vectors;
import java.util.Optional;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * The test of t = e'r, for what is left of a column, e, and of the target, r.
 *
 * <p>Two variances of t guard each other, and the larger p-value counts. The sandwich, sum of e^2
 * u^2 / (1 - h) with u the residual of r on e and h the leverage, is HC2, and tends to HC3's (1 -
 * h)^2 in rows of twice the usual leverage (MacKinnon and White, 1985). It holds when the noise's
 * spread depends on the features. The pooled e'e sigma^2 holds when the few rows that carry the
 * column happen to be quiet.
 *
 * <p>Where rows are dependent, the {@link Sandwich} is guarded further.
 *
 * @param squares e'e
 * @param freedom the sandwich's degrees of freedom, which fall when a few rows carry the column
 * @param unevenness the relative variance of {@code squares}
 * @param offset the part of the column's product with the refit's residual that the controls fix
 * @param limit the size of that product at which the Lasso takes the column in
 */
record ScoreTest(
    double sum,
    double squares,
    double sandwich,
    double pooled,
    double freedom,
    double unevenness,
    double offset,
    double limit) {
  private static final int LEAST_FREEDOM = 3; // below it a t-statistic has no variance

  private static final double ROUNDING = 1e-7; // the share of a sum of squares that floats blur

  private static final double LEAST_SIDE =
      0.2; // of the level, so an unexpected sign costs at most a factor 2.5

  private static final double SAME = 1e-3; // a smaller change in information is lost in rounding

  private static final double TAIL = 0.025; // of a 95% interval

  /** Tests the first residual against the second; empty if too little is left of either. */
  static Optional<ScoreTest> of(
      Projection.Residuals rest, WorkingModel model, double product, double limit) {
    float[] e = rest.vectors().get(0);
    float[] r = rest.vectors().get(1);
    Metric metric = model.metric();
    float[] roots = metric.roots();
    float[] weights = model.target().weights();
    int n = e.length;
    double sum = Vectors.dot(e, r);
    double squares = Vectors.dot(e, e);
    double weight = Vectors.dot(Vectors.times(roots, weights), roots);
    double spread = Vectors.dot(Vectors.times(e, weights), e);
    int free = n - rest.rank() - 1;
    if (free < LEAST_FREEDOM || squares < ROUNDING * weight) {
      return Optional.empty();
    }
    double[] terms = new double[n];
    double[] shares = new double[n];
    double[] kepts = new double[n];
    // Cox's residuals and leverages are skewed by nature, so neither says that a variance is
    // larger.
    boolean known = model.target().family() instanceof Cox;
    double noise = 0;
    float[] own = metric.byRow(r);
    Dependence rows = metric.design().dependence();
    double usual = (rest.rank() + 1.0) / (rows.clusters().isPresent() ? rows.worth(e) : n);
    for (int i = 0; i < n; i++) {
      shares[i] = weights[i] * e[i] * e[i] / spread;
      kepts[i] = Math.max(Sandwich.LEAST_KEPT, 1 - e[i] * e[i] / squares - rest.leverage()[i]);
      double excess = known ? 0 : Math.max(0, Math.min(1, (1 - kepts[i]) / usual - 1));
      terms[i] =
          e[i]
              * (r[i] - sum / squares * e[i])
              / Math.sqrt(kepts[i] * (1 - excess * (1 - kepts[i])));
      noise += (double) own[i] * own[i] * roots[i] * roots[i];
    }
    metric.attribute(e, terms);
    double concentration = Vectors.dot(shares, shares);
    // Other families fix the variance at 1, which a fit that nearly separates the classes hides.
    double least = model.target().family().isLinear() ? 0 : 1;

    double pooled = spread * Math.max(least, (known ? 1 : noise / weight) * n / free);
    Sandwich robust = new Sandwich(Vectors.dot(terms, terms), 1 / concentration - 1);
    if (known && metric.design().isPlain()) {
      robust = Sandwich.ofKnownVariance(terms, shares, pooled);
    }
    if (rows.units().isPresent()) {
      robust = robust.overUnits(rows, terms, shares, kepts, pooled);
    }
    if (rows.isPresent() && !Tuning.whitens(model.target())) {
      // The controls take far more of a noise that rows share than the rows' leverages say.
      double lost = (double) rest.rank() / rows.worth(e);
      double factor = 1 + lost + lost * lost; // 1 / (1 - lost), but finite
      robust = new Sandwich(factor * robust.variance(), robust.freedom() / factor);
    }
    if (rows.isSerial()
        && rows.clusters().isEmpty()
        && metric.information() instanceof Information.Diagonal) {
      float[] left = r.clone();
      Vectors.axpy((float) (-sum / squares), e, left);
      robust = robust.overFrequencies(rows.series(), e, left, pooled);
    }
    double sandwich = Math.max(ROUNDING * ROUNDING * pooled, robust.variance());
    double freedom = Math.max(Sandwich.ONE_ROW, Math.min(free, robust.freedom()));
    double uneven = Math.max(0, concentration - 1.0 / n);
    return Optional.of(
            new ScoreTest(sum, squares, sandwich, pooled, freedom, uneven, product - sum, limit))
        .filter(test -> pooled > 0);
  }

  /** The sign with which the Lasso took the column in. */
  private int sign() {
    return sum + offset < 0 ? -1 : 1;
  }

  double z() {
    return sign() * sum / Math.sqrt(Math.max(sandwich, pooled));
  }

  /** The size of t below which the Lasso would not have shown us the column. */
  private double bound() {
    return limit - sign() * offset;
  }

  /** P(T &gt; t | T &gt; bound), given that the column was taken in with this sign. */
  double selectivePValue() {
    double robust = Math.sqrt(sandwich);
    double plain = Math.sqrt(pooled);
    return Math.max(
        Tails.beyond(sign() * sum / robust, bound() / robust, freedom),
        Tails.beyond(sign() * sum / plain, bound() / plain, Double.POSITIVE_INFINITY));
  }

  /** The two-sided p-value, as if the column had been chosen in advance. */
  double plainPValue() {
    double robust = Tails.upper(Math.abs(sum) / Math.sqrt(sandwich), freedom);
    return 2 * Math.max(robust, Tails.upper(Math.abs(sum) / Math.sqrt(pooled)));
  }

  /**
   * The p-value of a column that is tested whether the Lasso took it in or not. The level is
   * divided between the two signs as the chances of entering with them are. Those depend on the
   * offset alone, which the controls fix, so the p-value stays uniform.
   */
  double leaningPValue() {
    double share =
        (chanceOfEntry(Math.signum(sum)) + Double.MIN_NORMAL)
            / (chanceOfEntry() + 2 * Double.MIN_NORMAL);
    return Math.min(1, plainPValue() / 2 / (LEAST_SIDE + (1 - 2 * LEAST_SIDE) * share));
  }

  /** The chance that the Lasso would take in a null column in this one's place. */
  double chanceOfEntry() {
    return chanceOfEntry(1) + chanceOfEntry(-1);
  }

  private double chanceOfEntry(double sign) {
    return Tails.upper((limit - sign * offset) / Math.sqrt(pooled));
  }

  /**
   * A 95% interval for t^2 / e'e; if screened, given that the column was taken in.
   *
   * @param total the target's sum of squares, of which no column explains more
   */
  double[] explainedInterval(boolean screened, double total) {
    double widening = TDistribution.of(freedom).inverseSurvivalProbability(TAIL) / Tails.Z_975;
    double spread = Math.sqrt(sandwich) * widening;
    double reach = Tails.Z_975 * spread;
    double low =
        screened
            ? spread * Tails.meanAt(TAIL, sign() * sum / spread, bound() / spread)
            : sum - reach;
    double high =
        screened
            ? spread * Tails.meanAt(1 - TAIL, sign() * sum / spread, bound() / spread)
            : sum + reach;
    double estimate = sum * sum;
    double least = Math.min(estimate, low * high < 0 ? 0 : Math.min(low * low, high * high));
    double most = Math.max(estimate, Math.max(low * low, high * high));
    // The column's variance is estimated too; the two errors add in quadrature on the log scale.
    double margin = Tails.Z_975 * Math.sqrt(unevenness);
    double down = Math.exp(-Math.hypot(Math.log(estimate / least), margin));
    double up = Math.exp(Math.hypot(Math.log(most / estimate), margin));
    return new double[] {estimate / squares * down, Math.min(total, estimate / squares * up)};
  }

  /**
   * The same with a pooled variance of at least what the rows' spreads give the column. For a rate,
   * both variances are scaled instead, so that z is the root of the likelihood ratio if the
   * information grows exponentially from the refit to the fit.
   */
  ScoreTest pooling(Target target, float[] column, float[] spreads) {
    float[] spread = Vectors.times(column, spreads);
    double least = Vectors.dot(spread, spread);
    if (!WorkingModel.isRate(target)) {
      return new ScoreTest(
          sum, squares, sandwich, Math.max(pooled, least), freedom, unevenness, offset, limit);
    }
    double ratio = least / Vectors.dot(Vectors.times(column, target.weights()), column);
    double factor =
        Math.abs(ratio - 1) < SAME
            ? 1
            : Math.pow(ratio - 1, 2) / (2 * (ratio - 1 - Math.log(ratio)));
    return new ScoreTest(
        sum, squares, factor * sandwich, factor * pooled, freedom, unevenness, offset, limit);
  }
}
