package io.eknockoff.method.loss;

import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.store.ColumnStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * What method {@code loss} adds to its formulas, so that a null feature is not credited with what
 * two straight models miss; and the warnings for where that falls short.
 */
final class Guards {
  /**
   * A neighbour that explains less of a feature than this is left to the target's model, which
   * holds it if it matters. Controlling for every one would cost most of the power on linked
   * genotypes. A feature that mostly sums up many weak ones keeps them all.
   */
  static final double LEAST_SHARE = 0.125;

  /** No usual rule selects a larger p-value. */
  static final double NOTABLE = 0.05;

  private static final double SATURATED = 0.8; // used columns for each row
  private static final double ROUNDING = 1e-11; // an unexplained share that floats blur

  private Guards() {}

  /**
   * For each of a unit's columns, the curved terms of its own model and of the target's.
   *
   * @param straight whether the target is, so that a slight curve in the feature cannot mislead
   */
  static List<List<float[]>> controls(
      ColumnStore x,
      Curvature curvature,
      boolean straight,
      int[] unit,
      List<NodewiseFit> means,
      float[] score) {
    // The target's terms may involve the unit, which then stands at its mean given the others.
    IntFunction<float[]> masked =
        j -> {
          int place = ArrayUtils.indexOf(unit, j);
          return place < 0 ? x.column(j) : means.get(place).mean(x::column, x.rows());
        };
    List<float[]> ofTarget = curvature.controls(masked, score);
    List<List<float[]>> controls = new ArrayList<>();
    for (NodewiseFit mean : means) {
      Stream<float[]> own =
          mean.regressors(x::column, x.rows()).stream()
              .skip(1L + mean.neighbours().length)
              .limit(straight ? mean.strong() : mean.terms().size());
      controls.add(Stream.concat(own, ofTarget.stream()).toList());
    }
    return controls;
  }

  /** The doubt about the features that have some evidence, and whose models are strained. */
  static List<Doubt> ofFeatures(
      List<Unit> units, List<List<NodewiseFit>> models, Map<String, TestResult> results) {

    List<String> strained = new ArrayList<>();
    for (int u = 0; u < units.size(); u++) {
      TestResult result = results.get(units.get(u).name());
      boolean notable = result != null && result.pValue() < NOTABLE;
      if (notable && models.get(u).stream().anyMatch(NodewiseFit::strained)) {
        strained.add(units.get(u).name());
      }
    }
    return Doubt.about(
        strained,
        "some of these features depend on others in ways that the models may miss",
        "The feature model may fit badly where a feature depends on others in a curved or uneven way, so check the error rate with 'eknockoff calibrate'");
  }

  /** The warning about a Lasso that uses nearly all rows up. */
  static List<String> ofSaturation(int rows, LinearFit fit) {
    return fit.columns().length > SATURATED * rows
        ? List.of(
            "The Lasso uses nearly as many columns as there are rows, which leaves little to test with; scheme blocks may find more.")
        : List.of();
  }

  /** The warning about a fit that explains so much that floats blur the rest. */
  static List<String> ofRounding(double explained) {
    return 1 - explained < ROUNDING
        ? List.of(
            "The features explain the target almost to rounding, so an effect under a millionth of the largest cannot be seen; subtract what is known from the target.")
        : List.of();
  }
}
