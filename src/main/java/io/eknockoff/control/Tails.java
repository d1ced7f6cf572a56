package io.eknockoff.control;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.numbers.rootfinder.BrentSolver;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/** Tail probabilities of a statistic that is seen only when it exceeds a bound. */
@Internal
public final class Tails {
  /** The 0.975 quantile of the normal law. */
  public static final double Z_975 = 1.959964;

  /** The 0.999 quantile of chi-squared with one degree of freedom. */
  public static final double CHI_SQUARED_999 = 10.8;

  private static final ContinuousDistribution NORMAL = NormalDistribution.of(0, 1);
  private static final double AS_NORMAL = 1e6; // degrees of freedom from which t is taken as normal
  private static final double UNDERFLOW = 1e-290; // a ratio of such tails needs their logarithms
  private static final double FARTHEST = 200; // standard errors; an interval this wide says nothing
  private static final double SOLVED = 1e-9; // far below the digits that an interval shows

  private Tails() {}

  /** P(Z &gt; z) for Student's t, which is the normal law at infinite degrees of freedom. */
  public static double upper(double z, double freedom) {
    return Math.max(
        Double.MIN_NORMAL,
        (freedom > AS_NORMAL ? NORMAL : TDistribution.of(freedom)).survivalProbability(z));
  }

  /** P(Z &gt; z) for a standard normal Z. */
  public static double upper(double z) {
    return upper(z, Double.POSITIVE_INFINITY);
  }

  /** The z that a standard normal exceeds with this chance. */
  public static double quantile(double chance) {
    return NORMAL.inverseSurvivalProbability(chance);
  }

  /** P(Z &gt; z | Z &gt; bound). */
  public static double beyond(double z, double bound, double freedom) {
    if (z <= bound) {
      return 1;
    }
    double ratio =
        freedom > AS_NORMAL || upper(bound, freedom) < UNDERFLOW
            ? Math.exp(logUpper(z) - logUpper(bound))
            : upper(z, freedom) / upper(bound, freedom);
    return Math.max(Double.MIN_NORMAL, Math.min(1, ratio));
  }

  private static double logUpper(double z) {
    return z < 0
        ? Math.log(NORMAL.survivalProbability(z))
        : Math.log(Erfcx.value(z / Math.sqrt(2)) / 2) - z * z / 2;
  }

  /**
   * The mean of a unit normal under which P(Z &gt; z | Z &gt; bound) is the given chance; NaN if it
   * is out of reach.
   */
  public static double meanAt(double chance, double z, double bound) {
    DoubleUnaryOperator excess =
        mean -> beyond(z - mean, bound - mean, Double.POSITIVE_INFINITY) - chance;
    boolean bracketed =
        excess.applyAsDouble(z - FARTHEST) < 0 && excess.applyAsDouble(z + FARTHEST) > 0;
    return bracketed
        ? new BrentSolver(SOLVED, SOLVED, SOLVED * SOLVED)
            .findRoot(excess, z - FARTHEST, z + FARTHEST)
        : Double.NaN;
  }

  /** Simes's p-value for "all of these hypotheses hold". */
  public static double simes(double[] pValues) {
    double[] sorted = Arrays.stream(pValues).sorted().toArray();
    return IntStream.range(0, sorted.length)
        .mapToDouble(i -> sorted[i] * sorted.length / (i + 1))
        .min()
        .orElse(1);
  }

  /** The same where each hypothesis has its share of the level; the shares add up to at most 1. */
  public static double simes(double[] pValues, double[] shares) {
    double least = 1;
    double total = 0;
    for (int i : Indices.order(pValues)) {
      total += shares[i];
      least = Math.min(least, pValues[i] / total);
    }
    return least;
  }

  /**
   * The chance that standard normal values with these correlations have a larger sum of squares, by
   * the chi-squared law with the same three moments (Hall, 1983; Buckley and Eagleson, 1988).
   */
  public static double sumOfSquares(double sum, double[][] correlations) {
    double second = 0;
    double third = 0;
    for (double[] row : correlations) {
      for (int b = 0; b < row.length; b++) {
        second += row[b] * row[b];
        for (int c = 0; c < row.length; c++) {
          third += row[b] * correlations[b][c] * row[c];
        }
      }
    }
    double freedom = second * second * second / (third * third);
    return ChiSquaredDistribution.of(freedom)
        .survivalProbability(freedom + (sum - correlations.length) * Math.sqrt(freedom / second));
  }

  /**
   * Scheffe's correction: the p-value of the best of all combinations of so many directions, from
   * its two-sided p-value as if it had been chosen in advance.
   */
  public static double bestOf(double pValue, int directions) {
    double z = quantile(Math.min(1, pValue) / 2);
    return Math.max(pValue, ChiSquaredDistribution.of(directions).survivalProbability(z * z));
  }
}
