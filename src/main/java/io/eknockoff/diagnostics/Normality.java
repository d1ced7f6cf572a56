package io.eknockoff.diagnostics;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.function.IntPredicate;

/** Which features a normal law plainly does not fit. */
@Internal
public final class Normality {
  private static final int FEW_VALUES = 5; // genotypes, grades and marks
  private static final double SKEWED = 1; // the usual textbook mark of "highly skewed"
  private static final double RARE = 2; // the skewness of a binary column with 15% ones
  private static final double HEAVY = 3; // the excess kurtosis of Laplace's law
  private static final double CHANCE = 15; // over sqrt(n): six standard errors of a skewness
  private static final int SKEWED_PART = 5; // one in five: fewer cannot move an FDR of 0.2 by much

  private Normality() {}

  /**
   * Whether so many units are very skewed or heavy-tailed that Gaussian knockoffs break the
   * guarantee. On balanced discrete ones they keep it, and have more power.
   */
  public static boolean manySkewed(Features features, List<Unit> units) {
    IntPredicate skewed = j -> isSkewed(features.store().column(j));
    return SKEWED_PART * units.stream().filter(unit -> unit.has(skewed)).count() >= units.size();
  }

  /** Whether any of the units is discrete, very skewed or heavy-tailed. */
  public static boolean anyOdd(Features features, List<Unit> units) {
    return !doubts(features, units).isEmpty();
  }

  /** The doubt that Gaussian knockoffs of such units raise. */
  public static List<Doubt> doubts(Features features, List<Unit> units) {
    IntPredicate odd =
        j ->
            features.columns().get(j).kind() != Column.Kind.CONSTANT
                && (isDiscrete(features.store().column(j)) || isSkewed(features.store().column(j)));
    return Doubt.about(
        Unit.namesOf(units.stream().filter(unit -> unit.has(odd)).toList()),
        "Gaussian knockoffs do not fit these features",
        "Gaussian knockoffs fit discrete or very skewed features badly, and heavy-tailed ones, so the guarantee is only approximate; method loss and the sequential sampler model them as they are");
  }

  private static boolean isDiscrete(float[] x) {
    return Vectors.levels(x, FEW_VALUES).length > 0;
  }

  private static boolean isSkewed(float[] x) {
    float[] squares = Vectors.times(x, x);
    double skewness = Math.abs(Vectors.dot(squares, x)) / x.length;
    double kurtosis = Vectors.dot(squares, squares) / x.length - 3;
    double chance = CHANCE / Math.sqrt(x.length);
    // The kurtosis has twice the skewness's standard error.
    return skewness > Math.max(isDiscrete(x) ? RARE : SKEWED, chance)
        || kurtosis > Math.max(HEAVY, 2 * chance);
  }
}
