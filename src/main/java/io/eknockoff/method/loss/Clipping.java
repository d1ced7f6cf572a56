package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.Huber;
import io.eknockoff.regression.LackOfFit;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Cuts a target's far residuals back, as in {@link Huber}'s regression. A cut row takes on the
 * model's own values, so a null column in that model would be written into the target. The model
 * therefore holds only what is beyond doubt, judged on the target's ranks, which no outlier sways.
 *
 * @param written the columns in that model
 */
record Clipping(Huber robust, int[] written) {
  private static final double SURE =
      6; // above 2 log p, which chance passes about once in 100 tables

  static final Clipping NONE =
      new Clipping(new Huber(new double[0], new int[0], Double.POSITIVE_INFINITY), new int[0]);

  /**
   * The given target around the surest parts of a fit.
   *
   * @param lacksFit whether the fit has a {@link LackOfFit}; a null column can follow that far
   *     beyond chance, so only a part that explains much is sure
   */
  static Clipping of(Features features, Target given, Curvature fitted, boolean lacksFit) {
    ColumnStore x = features.store();
    List<float[]> all = new ArrayList<>(List.of(Vectors.ones(x.rows())));
    Collections.addAll(all, x.columns(features.adjustedColumns()));
    int forced = all.size();
    Collections.addAll(all, x.columns(fitted.columns()));
    all.addAll(Term.values(fitted.terms(), x::column));
    all.add(Vectors.standardisedRanks(given.values()));
    ForwardSelection choice = new ForwardSelection(all, forced);
    double threshold = 2 * Math.log(x.width()) + SURE;
    choice.grow(x.rows(), threshold, 0, x.rows() / Neighbours.ROWS_EACH);
    int[] sure =
        choice.prune(
            forced, x.rows(), Math.max(threshold, lacksFit ? LackOfFit.LARGE * x.rows() : 0));
    List<float[]> regressors =
        new ArrayList<>(Indices.take(all, Indices.union(Indices.range(forced), sure)));
    float[] index = Vectors.combine(choice.weights(), all);
    regressors.addAll(
        Term.values(
            Term.hinges(Term.INDEX, index, fitted.bent() ? Term.FINE : List.of()), j -> index));
    int[] written =
        Arrays.stream(sure)
            .map(a -> a - forced)
            .filter(a -> a < fitted.columns().length)
            .map(a -> fitted.columns()[a])
            .toArray();
    return new Clipping(Huber.fit(regressors, given.values()), written);
  }

  /** The number of rows that were cut back. */
  int count() {
    return robust.clipped().length;
  }

  /**
   * The share of what is left of a column that lies in rows which do not just repeat its fitted
   * effect. Huber's standard error is divided by it.
   */
  double holding(int column, float[] left) {
    float[] cut =
        ArrayUtils.contains(written, column) ? Indices.take(left, robust.clipped()) : new float[0];
    return 1 - Vectors.dot(cut, cut) / Vectors.dot(left, left);
  }
}
