package io.eknockoff.knockoff;

import io.eknockoff.regression.Logistic;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/**
 * A column with few values: binary, a small count, or one level of a category. A logistic model for
 * each value gives the chance of going beyond it.
 *
 * @param siblings the category's earlier levels; where one of them is on, this one is off
 * @param last whether this is the category's last level, which is on wherever none of those is
 */
record LevelSampler(
    NodewiseFit model, float[] levels, double[][] weights, int[] siblings, boolean last)
    implements ColumnSampler {
  static final int MOST_LEVELS = 5; // each costs a fit; with more, residuals do as well

  static LevelSampler fit(
      ColumnStore table,
      int column,
      NodewiseFit model,
      float[] levels,
      int[] siblings,
      boolean last) {
    float[] x = table.column(column);
    List<float[]> regressors = model.regressors(table::column, x.length);
    float[] reached = open(table::column, siblings, x.length);
    double[][] weights = new double[last ? 0 : levels.length - 1][];
    for (int level = 0; level < weights.length; level++) {
      float[] beyond = new float[x.length];
      for (int i = 0; i < x.length; i++) {
        beyond[i] = x[i] > levels[level] ? 1 : 0;
      }
      weights[level] = Logistic.fit(regressors, beyond, reached);
      reached = Vectors.times(reached, beyond);
    }
    return new LevelSampler(model, levels, weights, siblings, last);
  }

  private static float[] open(IntFunction<float[]> columns, int[] siblings, int rows) {
    float[] open = Vectors.ones(rows);
    for (int sibling : siblings) {
      float[] on = columns.apply(sibling);
      for (int i = 0; i < rows; i++) {
        open[i] = on[i] > 0 ? 0 : open[i];
      }
    }
    return open;
  }

  @Override
  public UnaryOperator<float[]> given(IntFunction<float[]> columns, int rows) {
    List<float[]> regressors = model.regressors(columns, rows);
    float[][] beyond = new float[levels.length - 1][];
    float[] reached = open(columns, siblings, rows);
    for (int level = 0; level < beyond.length; level++) {
      reached =
          last ? reached : Vectors.times(reached, Logistic.chances(weights[level], regressors));
      beyond[level] = reached;
    }
    return uniforms -> {
      float[] values = new float[rows];
      for (int i = 0; i < rows; i++) {
        int level = 0;
        while (level < beyond.length && (uniforms[i] < beyond[level][i] || beyond[level][i] == 1)) {
          level++;
        }
        values[i] = levels[level];
      }
      return values;
    };
  }
}
