package io.eknockoff.method.loss;

import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Partition;
import io.eknockoff.rows.Series;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;

/**
 * A robust variance of a {@link ScoreTest}, with its degrees of freedom.
 *
 * <p>That of whitened rows holds if the whitening is right. It is guarded by variances that add
 * over groups of rows, as CR2 does (Bell and McCaffrey, 2002): over clusters or stretches of time,
 * over the rows of one time, and over bands of frequencies, where a season shows. The largest
 * counts. A few groups have too few degrees of freedom (Satterthwaite's) to show anything, so
 * theirs count only where whitened rows prove correlated.
 */
record Sandwich(double variance, double freedom) {
  /** The degrees of freedom of a column in one row. */
  static final double ONE_ROW = 0.5;

  /** Of a row's noise, so that no weight is boundless. */
  static final double LEAST_KEPT = 0.01;

  private static final double UNLIKELY = 0.05; // a chance from which rows count as correlated
  private static final int KNOWN = 4; // degrees of freedom for each row, which cover a ratio's skew
  private static final int BAND = 4; // frequencies, over which padding spreads a season's line

  /**
   * That of a model which leaves no variance free, as Cox's does. The few degrees of freedom of a
   * small group's rows count only if these vary more than the model says.
   */
  static Sandwich ofKnownVariance(double[] terms, double[] shares, double pooled) {
    return new Sandwich(pooled, KNOWN / Vectors.dot(shares, shares))
        .beside(terms, shares, true, pooled);
  }

  /**
   * This one, guarded by the units and the times.
   *
   * @param shares each row's, of the variance
   * @param kepts what the fit leaves of each row's noise
   */
  Sandwich overUnits(
      Dependence rows, double[] terms, double[] shares, double[] kepts, double pooled) {
    // Controls that are constant within clusters use up the few places of their means.
    double used =
        IntStream.range(0, shares.length).mapToDouble(i -> shares[i] * shares[i] / kepts[i]).sum();
    Sandwich guarded =
        new Sandwich(variance, Math.min(freedom, 1 / used))
            .over(rows.units().orElseThrow(), terms, shares, rows.isTrusted(), pooled);
    return rows.moments()
        .filter(times -> times.count() > TimeEffects.MOST_TIMES)
        .map(times -> guarded.over(times, terms, shares, false, pooled))
        .orElse(guarded);
  }

  private Sandwich over(
      Partition groups, double[] terms, double[] shares, boolean trusted, double pooled) {
    double[] totals = groups.totals(terms);
    double[] ofGroups = groups.totals(shares);
    double[] squares = groups.totals(Arrays.stream(shares).map(one -> one * one).toArray());
    for (int g = 0; g < totals.length; g++) {
      // The terms allow for each row's own leverage already.
      totals[g] /= root(ofGroups[g] > 0 ? ofGroups[g] - squares[g] / ofGroups[g] : 0);
    }
    return beside(totals, ofGroups, trusted, pooled);
  }

  private static double root(double leverage) {
    return Math.sqrt(Math.max(LEAST_KEPT, 1 - leverage));
  }

  /**
   * This one, guarded by the frequencies of one series, which are independent if it is stationary.
   *
   * @param left what the column leaves of the residual
   */
  Sandwich overFrequencies(Series series, float[] column, float[] left, double pooled) {
    double[][] x = series.spectrum(column, 1);
    double[][] u = series.spectrum(left, 1);
    int length = x[0].length;
    double[] totals = new double[length / 2 / BAND + 1];
    double[] shares = new double[totals.length];
    double squares = Vectors.dot(column, column);
    for (int f = 0; f < length; f++) {
      int band = Math.min(f, length - f) / BAND;
      totals[band] += x[0][f] * u[0][f] + x[1][f] * u[1][f];
      shares[band] += (x[0][f] * x[0][f] + x[1][f] * x[1][f]) / squares;
    }
    Arrays.setAll(totals, band -> totals[band] / root(shares[band]));
    return beside(totals, shares, true, pooled);
  }

  private Sandwich beside(double[] totals, double[] shares, boolean trusted, double pooled) {
    double joined = Vectors.dot(totals, totals);
    double few = Math.max(ONE_ROW, 1 / Vectors.dot(shares, shares) - 1);
    double chance =
        ChiSquaredDistribution.of(few)
            .survivalProbability(few * joined / Math.max(variance, pooled));
    return trusted && chance > UNLIKELY
        ? new Sandwich(Math.max(variance, joined), freedom)
        : new Sandwich(Math.max(pooled, joined), Math.min(freedom, few));
  }
}
