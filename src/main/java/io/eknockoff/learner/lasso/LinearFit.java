package io.eknockoff.learner.lasso;

import io.eknockoff.data.Target;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.CurveScreen;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * A sparse linear model of standardised columns.
 *
 * @param columns the columns with a weight other than zero
 * @param weights for each score, one weight for each of those columns
 */
@Internal
public record LinearFit(int[] columns, double[][] weights, double[] intercepts, double penalty)
    implements Serializable {

  static LinearFit sparse(
      int[] candidates, double[][] weights, double[] intercepts, double penalty) {
    boolean[] used = new boolean[candidates.length];
    for (double[] row : weights) {
      for (int j = 0; j < row.length; j++) {
        used[j] |= row[j] != 0;
      }
    }
    int[] kept = Indices.where(used.length, j -> used[j]);
    return new LinearFit(
        Indices.take(candidates, kept),
        Arrays.stream(weights).map(row -> Indices.take(row, kept)).toArray(double[][]::new),
        intercepts.clone(),
        penalty);
  }

  /** The scores of every row of a table. */
  public float[][] scores(ColumnStore x) {
    float[][] scores = new float[weights.length][x.rows()];
    for (int k = 0; k < scores.length; k++) {
      Arrays.fill(scores[k], (float) intercepts[k]);
      for (int j = 0; j < columns.length; j++) {
        if (weights[k][j] != 0) {
          Vectors.axpy((float) weights[k][j], x.column(columns[j]), scores[k]);
        }
      }
    }
    return scores;
  }

  /** For each score, the weight of every one of the table's columns. */
  public double[][] dense(int width) {
    double[][] dense = new double[weights.length][width];
    for (int k = 0; k < dense.length; k++) {
      for (int j = 0; j < columns.length; j++) {
        dense[k][columns[j]] = weights[k][j];
      }
    }
    return dense;
  }

  /** Each of the table's columns' absolute weights, summed over the scores. */
  public double[] sizes(int width) {
    double[] sizes = new double[width];
    for (double[] row : weights) {
      for (int j = 0; j < columns.length; j++) {
        sizes[columns[j]] += Math.abs(row[j]);
      }
    }
    return sizes;
  }

  /** What each score misses of a target, as {@link Curvature#find} finds it. */
  public List<Curvature> curvatures(
      CurveScreen screen, ColumnStore x, Target target, int[] hints, boolean link, Run run) {
    List<WorkingResponse> working = WorkingResponse.of(target, scores(x));
    return run.map(
        weights.length,
        k ->
            Curvature.find(
                screen,
                working.get(k),
                columns,
                weights[k],
                hints,
                link,
                weights.length > 1 ? run.nested() : run));
  }
}
