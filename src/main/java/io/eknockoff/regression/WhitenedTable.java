package io.eknockoff.regression;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.store.LinearImage;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A table in a {@link Metric}'s coordinates, standardised again, so that whatever fits plain least
 * squares to it fits generalised least squares to the given one. The weighed constant is taken out
 * of every column, and reflected onto the plain one; that keeps all inner products.
 */
@Internal
public final class WhitenedTable {
  private static final double CONSTANT = 1e-10; // a share of a square that is only rounding

  /**
   * A vector that is {@code level} plus {@code scale} times its standardised values.
   *
   * @param scale 0 for a constant
   */
  public record Standardised(float[] values, double level, double scale) {}

  private final Metric metric;
  private final float[] constant;
  private final float[] mirror;
  private final double constantSquares;
  private final double mirrorSquares;
  private final double[] levels;
  private final double[] scales;
  private final int[] worths;
  private final ColumnStore store;

  /** Makes a copy of the table, unless that is in a file. */
  public WhitenedTable(ColumnStore x, Metric metric, Run run) {
    int n = x.rows();
    run.requireMemory(
        x.isInFile() ? 0 : 2.0 * Float.BYTES * n * x.width(),
        Text.format("Allowing for the design of %,d rows by %,d columns", n, x.width()),
        "allow more memory, or use fewer rows or features");
    this.metric = metric;
    constant = metric.weigh(Vectors.ones(n));
    double sign = Vectors.mean(constant) < 0 ? -1 : 1;
    mirror =
        Vectors.scale(constant.clone(), (float) (1 / Math.sqrt(Vectors.dot(constant, constant))));
    Vectors.shift(mirror, (float) (sign / Math.sqrt(n)));
    constantSquares = Vectors.dot(constant, constant);
    mirrorSquares = Vectors.dot(mirror, mirror);
    levels = new double[x.width()];
    scales = new double[x.width()];
    worths = new int[x.width()];
    if (!x.isInFile()) {
      float[][] weighed = metric.weigh(x.columns());
      run.forEach(weighed.length, j -> describe(j, weighed[j]));
      store = new DenseColumns(weighed);
      return;
    }
    int each = x.perPass();
    run.map(
        "Whitening",
        (x.width() + each - 1) / each,
        part -> {
          int[] some =
              IntStream.range(part * each, Math.min(x.width(), (part + 1) * each)).toArray();
          float[][] weighed = metric.weigh(x.columns(some));
          IntStream.range(0, some.length).forEach(a -> describe(some[a], weighed[a]));
          return part;
        });
    store =
        new LinearImage(
            x,
            columns -> Matrices.map(metric.weigh(columns), own -> reflect(centre(own))),
            vector -> metric.back(centre(reflect(vector.clone()))),
            Arrays.stream(scales).map(scale -> scale > 0 ? 1 / scale : 0).toArray(),
            run);
  }

  /** Standardises a weighed column in place. */
  private void describe(int position, float[] weighed) {
    worths[position] = metric.design().dependence().worth(weighed);
    Standardised own = standardise(weighed);
    levels[position] = own.level;
    scales[position] = own.scale;
  }

  private double level(float[] weighed) {
    return Vectors.dot(weighed, constant) / constantSquares;
  }

  private float[] centre(float[] weighed) {
    Vectors.axpy((float) -level(weighed), constant, weighed);
    return weighed;
  }

  private float[] reflect(float[] vector) {
    Vectors.axpy((float) (-2 * Vectors.dot(vector, mirror) / mirrorSquares), mirror, vector);
    return vector;
  }

  private Standardised standardise(float[] weighed) {
    double whole = Vectors.dot(weighed, weighed);
    double level = level(weighed);
    Vectors.axpy((float) -level, constant, weighed);
    double squares = Vectors.dot(reflect(weighed), weighed);
    double scale = squares > CONSTANT * whole ? Math.sqrt(squares / weighed.length) : 0;
    return new Standardised(
        Vectors.scale(weighed, scale > 0 ? (float) (1 / scale) : 0), level, scale);
  }

  /** Another vector in the same way. */
  public Standardised of(float[] vector) {
    return standardise(metric.weigh(vector));
  }

  /** The standardised columns. */
  public ColumnStore store() {
    return store;
  }

  /** One of them. */
  public Standardised column(int position) {
    return new Standardised(store.column(position), levels[position], scales[position]);
  }

  /** The metric. */
  public Metric metric() {
    return metric;
  }

  /** How many independent rows a column is worth. */
  public int worth(int position) {
    return worths[position];
  }

  /**
   * A linear model on the scale of the given table.
   *
   * @param weights of some of these columns, in a model of the standardised response
   * @return the intercept, and then those columns' weights
   */
  public double[] restore(int[] used, double[] weights, Standardised response) {
    double[] restored = new double[used.length + 1];
    restored[0] = response.level;
    for (int a = 0; a < used.length; a++) {
      double scale = scales[used[a]];
      restored[a + 1] = scale > 0 ? weights[a] * response.scale / scale : 0;
      restored[0] -= restored[a + 1] * levels[used[a]];
    }
    return restored;
  }
}
