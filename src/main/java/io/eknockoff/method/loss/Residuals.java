package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.CurveScreen;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.Term;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a model with its curves leaves of a target, by an unshrunk refit. The checks of the rows'
 * independence and the fit of their {@link Tuning} both start from it.
 *
 * @param scores the model's, as least-squares problems
 * @param curvatures one for each score
 * @param mends for each score, the further whitening of a lack of fit that its tests apply
 */
record Residuals(
    Features features,
    List<WorkingResponse> scores,
    List<Curvature> curvatures,
    IntFunction<UnaryOperator<float[]>> mends) {
  private static final int PROBES =
      32; // columns; enough to see a variance that is a third too large
  private static final int FEW_PROBES = 4; // with fewer outside the model, its own columns serve

  private static final double DEPENDENT = 1e-4; // a smaller share outside the rest is rounding

  private static final double SURE = 2; // above 2 log p; chance passes it once in ten tables

  /** Those of a model with nothing but the covariates. */
  static Residuals ofNothing(Features features, Target target) {
    List<WorkingResponse> scores = WorkingResponse.of(target, target.constant());
    Curvature flat = new Curvature(new int[0], new double[0], false, List.of(), true);
    return new Residuals(
        features, scores, Collections.nCopies(scores.size(), flat), k -> UnaryOperator.identity());
  }

  /** All that one score is regressed on, a constant first. */
  List<float[]> regressors(int score) {
    ColumnStore x = features.store();
    List<float[]> all = curvatures.get(score).regressors(x, scores.get(score).score());
    all.addAll(1, List.of(x.columns(features.adjustedColumns())));
    return all;
  }

  /**
   * A constant, the covariates, and those of one score's lines and terms that are beyond doubt. A
   * crowd of weaker ones may only trace what the rows share, and would hide it.
   */
  List<float[]> sure(int score) {
    ColumnStore x = features.store();
    Curvature model = curvatures.get(score);
    WorkingResponse fit = scores.get(score);
    List<float[]> all = new ArrayList<>(List.of(Vectors.ones(x.rows())));
    Collections.addAll(all, x.columns(features.adjustedColumns()));
    int forced = all.size();
    Collections.addAll(all, x.columns(model.columns()));
    all.addAll(model.isPresent() ? model.controls(x::column, fit.score()) : List.of());
    ForwardSelection choice =
        new ForwardSelection(
            Stream.concat(all.stream(), Stream.of(fit.response())).map(fit::weigh).toList(),
            forced);
    int[] taken = choice.grow(x.rows(), 2 * Math.log(x.width()) + SURE, 0, all.size());
    return Indices.take(all, Indices.union(Indices.range(forced), taken));
  }

  /** What all regressors leave, on the scale of the score. */
  float[] left(int score) {
    return Curvature.left(regressors(score), scores.get(score));
  }

  /** The same for every score, whitened; without some columns, if any are given. */
  List<float[]> white(int... hidden) {
    return IntStream.range(0, scores.size())
        .mapToObj(k -> scores.get(k).weigh(hidden.length == 0 ? left(k) : without(k, hidden)))
        .map(CurveScreen::probe)
        .toList();
  }

  /** For every score, orthonormal directions that span its whitened regressors. */
  List<float[]> basis() {
    List<float[]> basis = new ArrayList<>();
    for (int k = 0; k < scores.size(); k++) {
      List<float[]> vectors = regressors(k).stream().map(scores.get(k)::weigh).toList();
      double[][] factor = Matrices.cholesky(Gram.precise(vectors), DEPENDENT);
      int[] kept = Indices.where(factor.length, a -> factor[a][a] > 0);
      for (double[] weights : Matrices.invertLower(Matrices.take(factor, kept))) {
        basis.add(Vectors.combine(weights, Indices.take(vectors, kept)));
      }
    }
    return basis;
  }

  private float[] without(int score, int[] hidden) {
    ColumnStore x = features.store();
    Curvature model = curvatures.get(score);
    List<float[]> kept = new ArrayList<>(List.of(Vectors.ones(x.rows())));
    Collections.addAll(kept, x.columns(Indices.minus(model.columns(), hidden)));
    kept.addAll(
        Term.values(model.terms().stream().filter(t -> !t.involves(hidden)).toList(), x::column));
    return beside(score, kept);
  }

  /** What other regressors leave of a score's whole response. */
  float[] beside(int score, List<float[]> regressors) {
    WorkingResponse fit = scores.get(score);
    return Curvature.left(
        regressors, new WorkingResponse(fit.metric(), fit.score(), fit.response(), fit.linear()));
  }

  /** The terms of the tests of some columns that are most likely null, whitened. */
  List<float[]> terms(int... hidden) {
    int[] tested = Indices.minus(Unit.columnsOf(features.tested()), hidden);
    int[] outside =
        Indices.minus(
            tested,
            Indices.union(curvatures.stream().map(Curvature::columns).toArray(int[][]::new)));
    int[] pool = outside.length >= FEW_PROBES ? outside : tested;
    return terms(Indices.take(pool, Indices.spread(PROBES, pool.length)), white(hidden), mends);
  }

  /**
   * The terms of some columns' tests, which take the scores in turn.
   *
   * @param white each score's whitened residual
   * @param further for each score, what is then applied to both
   */
  List<float[]> terms(
      int[] columns, List<float[]> white, IntFunction<UnaryOperator<float[]>> further) {
    List<float[]> terms = new ArrayList<>();
    for (int k = 0; k < white.size(); k++) {
      UnaryOperator<float[]> last = further.apply(k);
      float[] residual = last.apply(white.get(k));
      for (int a = k; a < columns.length; a += white.size()) {
        float[] column = scores.get(k).weigh(features.store().column(columns[a]));
        terms.add(Vectors.times(last.apply(CurveScreen.probe(column)), residual));
      }
    }
    return terms;
  }

  /** Each score's whitened residual, with any lack of fit taken out as its tests take it out. */
  List<float[]> mended(List<float[]> white) {
    return IntStream.range(0, white.size())
        .mapToObj(k -> mends.apply(k).apply(white.get(k)))
        .toList();
  }
}
