package io.eknockoff.knockoff;

import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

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
    // An edge lies just below a mean of its pool that is not the least, so no pool is empty.
    DoubleStream cuts = Arrays.stream(Indices.spread(count, x.length)).mapToDouble(i -> sorted[i]);
    float[] edges =
        Vectors.floats(
            cuts.filter(cut -> cut > sorted[0])
                .distinct()
                .map(cut -> below(sorted, cut))
                .toArray());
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

  /** Halfway down to the next mean, so that another backend's rounding moves no row across. */
  private static double below(float[] sorted, double mean) {
    int at = Arrays.binarySearch(sorted, (float) mean);
    while (sorted[at] == mean) {
      at--;
    }
    return Math.max(Math.nextUp(sorted[at]), (sorted[at] + mean) / 2);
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

  @Override
  public double[][] scores() {
    return new double[][] {model.weights()};
  }

  /** The quantiles of several columns, a row each, on the backend. */
  static INDArray quantiles(
      List<ResidualSampler> all, INDArray means, INDArray uniforms, Scope scope) {
    Function<ToDoubleFunction<ResidualSampler>, INDArray> each =
        part -> scope.column(Vectors.floats(all.stream().mapToDouble(part).toArray()));
    List<float[]> pools = all.stream().flatMap(one -> Stream.of(one.pools)).toList();
    double[] sizes = pools.stream().mapToDouble(pool -> pool.length).toArray();
    double[] ends = sizes.clone();
    Arrays.parallelPrefix(ends, Double::sum);
    INDArray pool = pools(all, means, scope);
    INDArray size = scope.copy(scope.lookUp(scope.of(sizes), pool), DataType.FLOAT);
    // Counted from the pool's end, where a uniform of 1 must not go past it.
    INDArray back = Transforms.floor(scope.copy(uniforms).muli(size), false).rsubi(size);
    INDArray at = scope.lookUp(scope.of(ends), pool);
    at.subi(scope.copy(Transforms.max(back, 1, false), DataType.DOUBLE));
    float[] residuals = new float[(int) ends[ends.length - 1]];
    for (int b = 0; b < sizes.length; b++) {
      System.arraycopy(pools.get(b), 0, residuals, (int) (ends[b] - sizes[b]), (int) sizes[b]);
    }
    INDArray values = scope.lookUp(scope.of(residuals), at).addi(means);
    Broadcasts.AT_MOST.eachColumn(values, each.apply(ResidualSampler::most));
    Broadcasts.AT_LEAST.eachColumn(values, each.apply(ResidualSampler::least));
    if (all.stream().anyMatch(one -> one.column.whole())) {
      INDArray centres = scope.column(all.stream().mapToDouble(one -> one.column.mean()).toArray());
      INDArray raw = Column.restore(all.stream().map(one -> one.column).toList(), values, scope);
      Broadcasts.SUBTRACT.eachColumn(Transforms.round(raw, false), centres);
      Broadcasts.MULTIPLY.eachColumn(
          raw, scope.copy(each.apply(one -> one.column.whole() ? 1 : 0), DataType.DOUBLE));
      INDArray rounded = scope.copy(raw, DataType.FLOAT);
      Broadcasts.DIVIDE.eachColumn(
          rounded, each.apply(one -> one.column.whole() ? one.column.scale() : 1));
      Broadcasts.MULTIPLY.eachColumn(values, each.apply(one -> one.column.whole() ? 0 : 1));
      values.addi(rounded);
    }
    return values;
  }

  /** Each mean's pool, numbered through all the samplers. */
  private static INDArray pools(List<ResidualSampler> all, INDArray means, Scope scope) {
    float[] last = new float[all.size()];
    for (int s = 0; s < last.length; s++) {
      last[s] = (s == 0 ? -1 : last[s - 1]) + all.get(s).pools.length;
    }
    INDArray pool = scope.zeros(DataType.FLOAT, means.size(0), means.size(1));
    INDArray below = scope.copy(pool);
    for (int e = 0; e < all.stream().mapToInt(one -> one.edges.length).max().orElse(0); e++) {
      float[] edges = new float[all.size()];
      for (int s = 0; s < edges.length; s++) {
        edges[s] = e < all.get(s).edges.length ? all.get(s).edges[e] : Float.NEGATIVE_INFINITY;
      }
      Broadcasts.SUBTRACT.eachColumn(below.assign(means), scope.column(edges));
      pool.subi(Tensors.step(below.negi(), 0));
    }
    return Broadcasts.ADD.eachColumn(pool, scope.column(last));
  }

  private float rounded(float value) {
    double whole = Math.rint(column.mean() + column.scale() * value);
    return (float) (whole - column.mean()) / (float) column.scale();
  }
}
