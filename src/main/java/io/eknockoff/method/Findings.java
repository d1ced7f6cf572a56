package io.eknockoff.method;

import io.eknockoff.runtime.Internal;
import java.util.List;
import java.util.Map;

/**
 * What a method found for one target.
 *
 * @param byUnit the finding for each unit that the model used, by name
 * @param family the names of the units that the selection must correct for
 * @param leastPValue the smallest p-value that these rows could have given
 * @param explained the share of a constant prediction's held-out loss that the model removes, or
 *     NaN
 * @param details what the method chose by itself
 */
@Internal
public record Findings(
    Map<String, Finding> byUnit,
    List<String> family,
    double leastPValue,
    double explained,
    List<String> warnings,
    Map<String, String> details) {
  Findings with(List<String> otherWarnings, Map<String, String> otherDetails) {
    return new Findings(byUnit, family, leastPValue, explained, otherWarnings, otherDetails);
  }
}
