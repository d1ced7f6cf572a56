package io.eknockoff.method;

import io.eknockoff.runtime.Internal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * What a method found for one target.
 *
 * @param byUnit the finding for each unit that the model used, by name
 * @param family the names of the units that the selection must correct for
 * @param leastPValue the smallest p-value that these rows could have given
 * @param explained the share of a constant prediction's held-out loss that the model removes, or
 *     NaN
 * @param details what the method chose by itself
 * @param repeats the family's statistics in each of several runs; empty for one
 */
@Internal
public record Findings(
    Map<String, Finding> byUnit,
    List<String> family,
    double leastPValue,
    double explained,
    List<String> warnings,
    Map<String, String> details,
    List<double[]> repeats) {
  Findings(
      Map<String, Finding> byUnit,
      List<String> family,
      double leastPValue,
      double explained,
      List<String> warnings,
      Map<String, String> details) {
    this(byUnit, family, leastPValue, explained, warnings, details, List.of());
  }

  /** The findings of a method that gives only statistics with fair null signs. */
  static Findings ofSigns(
      Context context,
      Map<String, Double> statistics,
      List<String> warnings,
      Map<String, String> details) {
    Map<String, Finding> found = new HashMap<>();
    statistics.forEach(
        (name, value) -> {
          if (value != 0) {
            found.put(name, new Finding(value, Double.NaN, Double.NaN, Double.NaN, Double.NaN, 0));
          }
        });
    return new Findings(found, context.testedNames(), Double.NaN, Double.NaN, warnings, details);
  }

  double[] statistics() {
    return each(Finding::statistic, 0);
  }

  double[] pValues() {
    return each(Finding::pValue, 1);
  }

  private double[] each(ToDoubleFunction<Finding> value, double unused) {
    return family.stream()
        .map(byUnit::get)
        .mapToDouble(finding -> finding == null ? unused : value.applyAsDouble(finding))
        .toArray();
  }

  Findings with(List<String> otherWarnings, Map<String, String> otherDetails) {
    return new Findings(
        byUnit, family, leastPValue, explained, otherWarnings, otherDetails, repeats);
  }
}
