package io.eknockoff.control;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.stream.IntStream;

/**
 * The cuts that m sorted p-values are held against, and the adjusted p-values that follow.
 *
 * <p>With k(i) = k for the k-FWER and floor(q i) + 1 for the FDP, the stepdown cut of rank i is
 * k(i) alpha / (m + k(i) - max(i, k(i))). Benjamini-Hochberg steps up through i q / m. The rules
 * for any dependence divide these by a constant.
 */
@Internal
public final class Cuts {
  private static final double ROUNDING = 1e-13; // of the few operations that make a cut

  private Cuts() {}

  /** The cut of each rank, from the smallest p-value to the largest. */
  public static double[] of(ErrorRate rate, Rule rule, int m) {
    return of(rate, rule, m, true);
  }

  /** The cuts k(i) alpha / m, which do not count on the earlier ranks' being true. */
  public static double[] singleStep(ErrorRate rate, Rule rule, int m) {
    return of(rate, rule, m, false);
  }

  private static double[] of(ErrorRate rate, Rule rule, int m, boolean stepwise) {
    double divisor =
        switch (rule) {
          case BENJAMINI_YEKUTIELI -> IntStream.rangeClosed(1, m).mapToDouble(i -> 1.0 / i).sum();
          case ROMANO_SHAIKH -> romanoShaikh(rate.tolerance(), m);
          default -> 1;
        };
    // Decimal arithmetic, because in doubles floor(0.29 * 100) is 28.
    BigDecimal q = BigDecimal.valueOf(rate.tolerance());
    double[] cuts = new double[m];
    for (int i = 1; i <= m; i++) {
      double k =
          switch (rate.kind()) {
            case FDR -> i;
            case FDP -> q.multiply(BigDecimal.valueOf(i)).intValue() + 1;
            case K_FWER -> rate.tolerance();
          };
      cuts[i - 1] = k * rate.level() / Math.max(k, stepwise ? m + k - Math.max(i, k) : m) / divisor;
    }
    return cuts;
  }

  /** For each p-value, the smallest level at which the rule selects it. */
  public static double[] adjust(ErrorRate rate, Rule rule, double[] pValues) {
    int m = pValues.length;
    double[] cuts = of(rate, rule, m);
    int[] order = Indices.order(pValues);
    boolean stepUp = rate.kind() == ErrorRate.Kind.FDR;
    double[] adjusted = new double[m];
    double running = stepUp ? 1 : 0;
    for (int step = 0; step < m; step++) {
      int rank = stepUp ? m - 1 - step : step;
      double own = Math.min(1, pValues[order[rank]] / cuts[rank] * rate.level());
      running = stepUp ? Math.min(running, own) : Math.max(running, own);
      adjusted[order[rank]] = running;
    }
    return adjusted;
  }

  /** Whether a value is at most a bound; one that equals it but for rounding is. */
  public static boolean passes(double value, double bound) {
    return value <= bound * (1 + ROUNDING);
  }

  /** Romano and Shaikh's D(q, m), in O(m log m). */
  static double romanoShaikh(double proportion, int m) {
    BigDecimal q = BigDecimal.valueOf(proportion);
    int last = q.multiply(BigDecimal.valueOf(m)).intValue();
    // b(i) = i / max(reach[i], t), and reach never grows: the terms switch once from one form to
    // the other.
    long[] reach = new long[last + 2];
    double[] early = new double[last + 2];
    double[] harmonic = new double[last + 2];
    for (int i = 1; i <= last + 1; i++) {
      harmonic[i] = harmonic[i - 1] + 1.0 / i;
      if (i <= last) {
        reach[i] =
            m + i + 1L - BigDecimal.valueOf(i).divide(q, 0, RoundingMode.CEILING).longValue();
        early[i] =
            early[i - 1] + ((double) i / reach[i] - (i == 1 ? 0 : (i - 1.0) / reach[i - 1])) / i;
      }
    }
    double largest = 0;
    int above = last;
    BigDecimal rest = BigDecimal.ONE.subtract(q);
    for (int t = 1; t <= m; t++) {
      while (above > 0 && reach[above] < t) {
        above--;
      }
      BigDecimal scaled = q.multiply(BigDecimal.valueOf(m - t).add(rest));
      long bound = scaled.divide(rest, 0, RoundingMode.FLOOR).longValue() + 1;
      int terms = (int) Math.min(Math.min(last + 1, t), bound);
      int head = Math.min(above, terms);
      double sum = early[head];
      if (terms > head) {
        double previous = head == 0 ? 0 : (double) head / reach[head];
        sum +=
            ((head + 1.0) / t - previous) / (head + 1) + (harmonic[terms] - harmonic[head + 1]) / t;
      }
      largest = Math.max(largest, t * sum);
    }
    return largest;
  }
}
