package io.eknockoff.knockoff;

import io.eknockoff.regression.Logistic;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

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
  private static final double CERTAIN = 50; // a score whose chance is 1 in a float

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

  @Override
  public double[][] scores() {
    return last
        ? Matrices.of(levels.length - 1, model.weights().length, (k, j) -> j == 0 ? CERTAIN : 0)
        : weights;
  }

  /**
   * The quantiles of several columns, a row each, on the backend.
   *
   * @param scores of going beyond the first level for each column, then the second, and so on
   * @param closed 1 where a sibling is on
   */
  static INDArray quantiles(
      List<LevelSampler> all, INDArray scores, INDArray closed, INDArray uniforms, Scope scope) {
    Function<ToDoubleFunction<LevelSampler>, INDArray> each =
        part -> scope.column(all.stream().mapToDouble(part).toArray());
    INDArray below = Transforms.min(scope.copy(uniforms), Math.nextDown(1f), false);
    INDArray reached = scope.copy(closed).rsubi(1);
    // In double, so that the steps add up to each level exactly.
    INDArray values = scope.zeros(DataType.DOUBLE, all.size(), uniforms.size(1));
    Broadcasts.ADD.eachColumn(values, each.apply(one -> one.levels[0]));
    List<INDArray> chances =
        Tensors.split(Transforms.sigmoid(scores, false), scores.size(0) / all.size());
    for (int l = 0; l < chances.size(); l++) {
      int level = l;
      try (Scope step = new Scope()) {
        INDArray beyond = Tensors.step(step.copy(reached.muli(chances.get(l))).subi(below), 0);
        INDArray rise = each.apply(one -> (double) one.level(level + 1) - one.level(level));
        values.addi(Broadcasts.MULTIPLY.eachColumn(step.copy(beyond, DataType.DOUBLE), rise));
      }
    }
    return scope.copy(values, DataType.FLOAT);
  }

  private float level(int place) {
    return levels[Math.min(place, levels.length - 1)];
  }
}
