package io.eknockoff.method;

import io.eknockoff.runtime.Internal;

/**
 * What a method found for one unit. A number that the method does not give is NaN.
 *
 * @param increase the mean increase in loss, with its 95% interval from {@code low} to {@code high}
 * @param ofValues the p-value of its values alone, if whether they are missing was tested too
 * @param ofGaps the p-value of that
 */
@Internal
public record TestResult(
    double statistic,
    double pValue,
    double increase,
    double low,
    double high,
    int direction,
    double ofValues,
    double ofGaps) {
  /** The result of a unit without gaps. */
  public TestResult(
      double statistic, double pValue, double increase, double low, double high, int direction) {
    this(statistic, pValue, increase, low, high, direction, Double.NaN, Double.NaN);
  }

  /** The same without an interval. */
  public TestResult(double statistic, double pValue, double increase, int direction) {
    this(statistic, pValue, increase, Double.NaN, Double.NaN, direction);
  }
}
