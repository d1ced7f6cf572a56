package io.eknockoff.knockoff;

import io.eknockoff.data.Column;
import io.eknockoff.regression.ColumnModel;
import io.eknockoff.runtime.Indices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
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
    ColumnModel model, Column column, float[] edges, float[][] pools, float least, float most)
    implements ColumnSampler {
  private static final int POOL_ROWS = 80;
  private static final int MOST_POOLS = 25;

  static ResidualSampler fit(float[][] table, int position, Column column, ColumnModel model) {
    float[] x = table[position];
    float[] mean = Vectors.combine(model.weights(), model.regressors(j -> table[j], x.length));
    float[] sorted = mean.clone();
    Arrays.sort(sorted);
    int count = Math.max(1, Math.min(MOST_POOLS, x.length / POOL_ROWS));
    // An edge is a value of its pool and lies above the least, so no pool is empty.
    float[] edges =
        Vectors.floats(
            IntStream.range(1, count)
                .mapToDouble(b -> sorted[(int) ((long) b * x.length / count)])
                .filter(edge -> edge > sorted[0])
                .distinct()
                .toArray());
    int[] pool = IntStream.range(0, x.length).map(i -> pool(edges, mean[i])).toArray();
    float[] residual = Vectors.minus(x, mean);
    float[][] pools =
        IntStream.rangeClosed(0, edges.length)
            .mapToObj(b -> Indices.take(residual, Indices.where(x.length, i -> pool[i] == b)))
            .toArray(float[][]::new);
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
    float[] mean = Vectors.combine(model.weights(), model.regressors(columns, rows));
    float[][] own =
        IntStream.range(0, rows).mapToObj(i -> pools[pool(edges, mean[i])]).toArray(float[][]::new);
    return uniforms -> {
      float[] values = new float[rows];
      for (int i = 0; i < rows; i++) {
        float value =
            Math.max(
                least,
                Math.min(
                    most,
                    mean[i]
                        + own[i][
                            Math.min(own[i].length - 1, (int) (uniforms[i] * own[i].length))]));
        values[i] =
            column.whole()
                ? (float) (Math.rint(column.mean() + column.scale() * value) - column.mean())
                    / (float) column.scale()
                : value;
      }
      return values;
    };
  }
}
