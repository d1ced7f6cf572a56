package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.family.Likelihood;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.Huber;
import io.eknockoff.regression.LackOfFit;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * Cuts a target's far residuals back, as in {@link Huber}'s regression. A cut row takes on the
 * model's own values, so a null column in that model would be written into the target. The model
 * therefore holds only what is beyond doubt, judged on the target's ranks, which no outlier sways.
 *
 * @param written the columns in that model
 * @param given the values before the cut
 */
record Clipping(Huber robust, int[] written, double[] given) {
  private static final double SURE = 6; // above 2 log p; chance passes it once in 100 tables

  static final Clipping NONE =
      new Clipping(
          new Huber(new double[0], new int[0], Double.POSITIVE_INFINITY),
          new int[0],
          new double[0]);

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
    List<Term> parts =
        Stream.concat(Term.lines(fitted.columns()).stream(), fitted.terms().stream()).toList();
    all.addAll(Term.values(parts, x::column));
    all.add(Vectors.standardisedRanks(given.values()));
    ForwardSelection choice = new ForwardSelection(all, forced);
    double threshold = 2 * Math.log(x.width()) + SURE;
    choice.grow(x.rows(), threshold, 0, x.rows() / Neighbours.ROWS_EACH);
    double least = Math.max(threshold, lacksFit ? LackOfFit.LARGE * x.rows() : 0);
    int[] sure = choice.prune(forced, x.rows(), least);
    List<float[]> regressors =
        new ArrayList<>(Indices.take(all, Indices.union(Indices.range(forced), sure)));
    float[] index = Vectors.combine(choice.weights(), all);
    regressors.addAll(
        Term.values(
            Term.hinges(Term.INDEX, index, fitted.bent() ? Term.FINE : List.of()), j -> index));
    return new Clipping(
        Huber.fit(regressors, given.values()),
        Term.columnsOf(Arrays.stream(sure).mapToObj(a -> parts.get(a - forced)).toList()),
        given.values());
  }

  /**
   * What a refit without some columns leaves of each score. A copy of the target's shape is written
   * in with the best of evidence, and would confirm itself; so for such columns the given target is
   * cut anew, towards that refit.
   */
  float[][] residuals(Target cut, int[] hidden, float[][] refitted, Likelihood fit) {
    if (Indices.shared(hidden, written).length == 0) {
      return Matrices.stack(refitted.length, fit::residual);
    }
    return new float[][] {Huber.cut(Vectors.minus(cut.scaling().standardise(given), refitted[0]))};
  }

  /** The number of rows that were cut back. */
  int count() {
    return robust.clipped().length;
  }
}
