package io.eknockoff.report;

import io.eknockoff.runtime.Internal;
import java.util.List;

/**
 * How a model's prediction moves with one variable while the others stay as they are.
 *
 * @param at values of the variable in its own units, or 0, 1, ... for the levels of a category
 * @param levels the category's levels; empty for a number
 * @param curves one for a number or for two classes, and else one for each class
 */
@Internal
public record Effect(String variable, double[] at, List<String> levels, List<Curve> curves) {
  /**
   * The mean prediction, and the band that holds most rows' own curves once each is moved to the
   * same mean height. The band is wide where the effect depends on other features.
   */
  public record Curve(String of, double[] mean, double[] low, double[] high) {}
}
