package io.eknockoff.store;

import io.eknockoff.runtime.Internal;
import java.util.Arrays;

/**
 * A column's values in a few numbers.
 *
 * @param spread the standard deviation, over all rows
 * @param whole whether every value is a whole number
 * @param binary whether every value is the lowest or the highest
 * @param gaps the rows without a finite value, which count as holding the mean
 */
@Internal
public record Summary(
    double low, double high, double mean, double spread, boolean whole, boolean binary, int gaps) {
  /** That of some values; if any is a gap, only the count of those is right. */
  public static Summary of(double[] values) {
    double low = values[0];
    double high = low;
    double mean = 0;
    double share = 1.0 / values.length;
    for (double value : values) {
      low = value < low ? value : low;
      high = value > high ? value : high;
      mean += value * share;
    }
    if (!Double.isFinite(mean)) {
      int gaps = (int) Arrays.stream(values).filter(one -> !Double.isFinite(one)).count();
      return new Summary(low, high, mean, Double.NaN, false, false, gaps);
    }
    double squares = 0;
    double shrink = low == high ? 0 : 1 / (high - low);
    for (double value : values) {
      double offset = (value - mean) * shrink;
      squares += offset * offset;
    }
    int whole = 0;
    while (whole < values.length && values[whole] == Math.rint(values[whole])) {
      whole++;
    }
    int ends = 0;
    while (ends < values.length && (values[ends] == low || values[ends] == high)) {
      ends++;
    }
    double spread = (high - low) * Math.sqrt(squares * share);
    return new Summary(low, high, mean, spread, whole == values.length, ends == values.length, 0);
  }
}
