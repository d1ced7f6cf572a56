package io.eknockoff.method.loss;

import io.eknockoff.data.Unit;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import java.util.ArrayList;
import java.util.Collection;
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

  /** For each of a unit's columns, the curved terms of its own model and of the target's. */
  static List<List<float[]>> controls(
      ColumnStore x, WorkingModel model, int[] unit, List<NodewiseFit> means, float[] score) {
    // The target's terms may involve the unit, which then stands at its mean given the others.
    IntFunction<float[]> masked =
        j -> {
          int place = ArrayUtils.indexOf(unit, j);
          return place < 0 ? x.column(j) : means.get(place).mean(x::column, x.rows());
        };
    List<float[]> ofTarget = model.curvature().controls(masked, score);
    // A slight curve in the feature can only mislead if the target is curved too.
    boolean straight = model.target().family().isLinear() && !model.curvature().isPresent();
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

  /** Warnings about the models of the features that have some evidence. */
  static List<String> ofFeatures(
      int rows, List<Unit> units, List<List<NodewiseFit>> models, Map<String, TestResult> results) {
    if (rows < Curvature.LEAST_ROWS && isNotable(results.values())) {
      return List.of(
          Text.format(
              "With under %d rows the search for curves is off, so a feature that follows a curved function of a true one can be selected falsely.",
              Curvature.LEAST_ROWS));
    }
    List<String> strained = new ArrayList<>();
    for (int u = 0; u < units.size(); u++) {
      boolean notable = isNotable(Stream.ofNullable(results.get(units.get(u).name())).toList());
      if (notable && models.get(u).stream().anyMatch(NodewiseFit::strained)) {
        strained.add(units.get(u).name());
      }
    }
    return Text.naming(
        "The feature model may fit badly where a feature depends on others in a curved or uneven way, so check the error rate with 'eknockoff calibrate'",
        strained);
  }

  /** Warnings about the Lasso's fit to all rows. */
  static List<String> ofTarget(
      int rows, LinearFit fit, double explained, Map<String, TestResult> results) {
    int used = fit.columns().length;
    List<String> warnings = new ArrayList<>();
    if (rows >= Curvature.LEAST_ROWS
        && !Curvature.isSearched(rows, used)
        && isNotable(results.values())) {
      warnings.add(
          Text.format(
              "The search for curves in the target is off, so a feature that follows a curved function of a true one can be selected falsely: it needs %d rows for each of the %d columns in the model.",
              Neighbours.ROWS_EACH, used));
    }
    if (used > SATURATED * rows) {
      warnings.add(
          "The Lasso uses nearly as many columns as there are rows, which leaves little to test with; scheme blocks may find more.");
    }
    if (1 - explained < ROUNDING) {
      warnings.add(
          "The features explain the target almost to rounding, so an effect under a millionth of the largest cannot be seen; subtract what is known from the target.");
    }
    return warnings;
  }

  private static boolean isNotable(Collection<TestResult> results) {
    return results.stream().anyMatch(result -> result.pValue() < NOTABLE);
  }
}
