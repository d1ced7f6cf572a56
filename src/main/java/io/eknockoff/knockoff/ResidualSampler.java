package io.eknockoff.knockoff;

import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A continuous or count column: its fitted mean plus the residual of a row with a similar mean, so
 * that skew, tails and a spread that changes with the mean all carry over. Draws stay within the
 * column's range, and whole if it is.
 *
 * @param edges the fitted means that separate the pools
 * @param pools sorted residuals
 */
record ResidualSampler(
    NodewiseFit model, Column column, float[] edges, float[][] pools, float least, float most)
    implements ColumnSampler {
  private static final int POOL_ROWS = 80; // ten residuals for each of eight draws
  private static final int MOST_POOLS = 25; // within 4% of the rows the mean hardly varies

  static ResidualSampler fit(ColumnStore table, int position, Column column, NodewiseFit model) {
    float[] x = table.column(position);
    float[] mean = model.mean(table::column, x.length);
    float[] sorted = mean.clone();
    Arrays.sort(sorted);
    int count = Math.max(1, Math.min(MOST_POOLS, x.length / POOL_ROWS));
    // An edge is a value of its pool and lies above the least, so no pool is empty.
    DoubleStream cuts = Arrays.stream(Indices.spread(count, x.length)).mapToDouble(i -> sorted[i]);
    float[] edges = Vectors.floats(cuts.filter(edge -> edge > sorted[0]).distinct().toArray());
    int[] pool = IntStream.range(0, x.length).map(i -> pool(edges, mean[i])).toArray();
    int[] sizes = new int[edges.length + 1];
    Arrays.stream(pool).forEach(b -> sizes[b]++);
    float[][] pools = Matrices.stack(sizes.length, b -> new float[sizes[b]]);
    for (int i = 0; i < x.length; i++) {
      pools[pool[i]][--sizes[pool[i]]] = x[i] - mean[i];
    }
    Arrays.stream(pools).forEach(Arrays::sort);
    DoubleSummaryStatistics range = Arrays.stream(Vectors.doubles(x)).summaryStatistics();
    return new ResidualSampler(
        model, column, edges, pools, (float) range.getMin(), (float) range.getMax());
  }

  private static int pool(float[] edges, float mean) {
    int at = Arrays.binarySearch(edges, mean);
    return at >= 0 ? at + 1 : -at - 1;
  }

  @Override
  public UnaryOperator<float[]> given(IntFunction<float[]> columns, int rows) {
    float[] mean = model.mean(columns, rows);
    float[][] own = Matrices.stack(rows, i -> pools[pool(edges, mean[i])]);
    return uniforms -> {
      float[] values = new float[rows];
      for (int i = 0; i < rows; i++) {
        int at = Math.min(own[i].length - 1, (int) (uniforms[i] * own[i].length));
        float value = Math.max(least, Math.min(most, mean[i] + own[i][at]));
        values[i] = column.whole() ? rounded(value) : value;
      }
      return values;
    };
  }

  private float rounded(float value) {
    double whole = Math.rint(column.mean() + column.scale() * value);
    return (float) (whole - column.mean()) / (float) column.scale();
  }
}
