package io.eknockoff.diagnostics;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;

/**
 * A few values that lie so far out that they hold much of the variance. A model would fit little
 * else. Any function of the target alone leaves every null feature null, so a target's can be cut
 * back to the range of the others.
 */
@Internal
public record Outliers(double[] values, int[] rows, double low, double high) {
  /** The share of the variance from which a model fits little but them. */
  public static final double MOST = 0.5;

  private static final double TAIL = 0.05; // on each side; the rest is the body

  /** A target's, if they hold most of its variance; classes have none. */
  public static Outliers of(Target target) {
    return of(target.values(), target.family().isLinear() ? MOST : 1);
  }

  /**
   * The rows that lie beyond the body by more than its width, which is 4.9 sigma on normal values;
   * none unless they hold more than the given share of the variance.
   */
  public static Outliers of(double[] y, double share) {
    double[] sorted = Arrays.stream(y).sorted().toArray();
    int tail = (int) Math.ceil(TAIL * y.length);
    double from = sorted[tail];
    double to = sorted[y.length - 1 - tail];
    DoublePredicate far = value -> value < 2 * from - to || value > 2 * to - from;
    DoubleUnaryOperator square = value -> Math.pow(value - sorted[y.length / 2], 2);
    boolean gross =
        from < to
            && Arrays.stream(y).filter(far).map(square).sum()
                > share * Arrays.stream(y).map(square).sum();
    DoubleSummaryStatistics rest = Arrays.stream(y).filter(far.negate()).summaryStatistics();
    return new Outliers(
        y, Indices.where(y.length, i -> gross && far.test(y[i])), rest.getMin(), rest.getMax());
  }

  /** The values with them at the ends of the others' range. */
  public double[] cut() {
    return rows.length == 0
        ? values
        : Arrays.stream(values).map(y -> Math.max(low, Math.min(high, y))).toArray();
  }

  /** What to tell the user about a target's. */
  public List<String> notes(OutlierCare care) {
    String done =
        care == OutlierCare.CUT
            ? "they were cut back to the range of the others, %s to %s."
            : "these settings keep them as they are, so little may be found unless you correct them or cut them back to %s to %s.";
    return rows.length == 0
        ? List.of()
        : List.of(
            Text.format(
                "Far outliers in %s hold most of the target's variance; " + done,
                Text.count(rows.length, "row"),
                Text.format("%.4g", low),
                Text.format("%.4g", high)));
  }
}
