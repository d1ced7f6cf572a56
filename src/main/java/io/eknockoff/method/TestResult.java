package io.eknockoff.method;

import io.eknockoff.runtime.Internal;

/**
 * What a method found for one unit. A number that the method does not give is NaN.
 *
 * @param increase the mean increase in loss, with its 95% interval from {@code low} to {@code high}
 */
@Internal
public record TestResult(
    double statistic, double pValue, double increase, double low, double high, int direction) {
  /** A result without an interval. */
  public TestResult(double statistic, double pValue, double increase, int direction) {
    this(statistic, pValue, increase, Double.NaN, Double.NaN, direction);
  }
}
