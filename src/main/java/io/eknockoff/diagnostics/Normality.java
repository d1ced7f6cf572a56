package io.eknockoff.diagnostics;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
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
  private static final double CHANCE = 15; // over sqrt(n): six standard errors of a skewness
  private static final int SKEWED_PART = 5; // one in five: fewer cannot move an FDR of 0.2 by much

  private Normality() {}

  /**
   * Whether so many units are very skewed that Gaussian knockoffs break the guarantee. On balanced
   * discrete ones they keep it, and have more power.
   */
  public static boolean manySkewed(Features features, List<Unit> units) {
    IntPredicate skewed = j -> isSkewed(features.store().column(j));
    return SKEWED_PART * units.stream().filter(unit -> unit.has(skewed)).count() >= units.size();
  }

  /** A warning that names the units which are discrete or very skewed, if there are any. */
  public static List<String> warning(Features features, List<Unit> units) {
    IntPredicate odd =
        j ->
            features.columns().get(j).kind() != Column.Kind.CONSTANT
                && (isDiscrete(features.store().column(j)) || isSkewed(features.store().column(j)));
    return Text.naming(
        "Gaussian knockoffs fit discrete or very skewed features badly, so the guarantee is only approximate; method loss and the sequential sampler model them as they are",
        Unit.namesOf(units.stream().filter(unit -> unit.has(odd)).toList()));
  }

  private static boolean isDiscrete(float[] x) {
    return Vectors.levels(x, FEW_VALUES).length > 0;
  }

  private static boolean isSkewed(float[] x) {
    double skewness = Math.abs(Vectors.dot(Vectors.times(x, x), x)) / x.length;
    return skewness > Math.max(isDiscrete(x) ? RARE : SKEWED, CHANCE / Math.sqrt(x.length));
  }
}
