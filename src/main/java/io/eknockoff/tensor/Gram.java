package io.eknockoff.tensor;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Inner products of Java arrays, taken on the backend unless they are few. */
@Internal
public final class Gram {
  private static final int BLOCK = 4096; // rows that a float sum covers with about six digits
  private static final int SMALL = 200_000; // multiplications that take as long as one tensor call
  private static final int SHORT = 1024; // rows; in a longer table, loading the backend soon pays
  private static final int SMALL_IN_SHORT = 1 << 22; // multiplications: two milliseconds
  private static final int OUTER = 1024; // columns, from which a product runs at its full rate
  private static final int PANEL = 128; // vectors that are multiplied with all before them at once
  private static final int PARTS = 8; // of the rows, summed apart, whatever the threads
  private static final int PART_CELLS = 1 << 22; // that those sums may hold together

  private Gram() {}

  /**
   * Whether loops take the products of so many vectors with so many others. A CPU takes more of
   * them in a short table, which then need not wait half a second for the backend to load.
   */
  public static boolean isSmall(int first, int second, int length) {
    long work = (long) first * second * length;
    return length <= SHORT && Backend.takesShortcuts() ? work <= SMALL_IN_SHORT : work <= SMALL;
  }

  /** The inner products of each of the first vectors with each of the second. */
  public static float[][] between(float[][] first, float[][] second) {
    if (isSmall(first.length, second.length, first[0].length)) {
      float[][] products = new float[first.length][second.length];
      for (int a = 0; a < first.length; a++) {
        for (int b = 0; b < second.length; b++) {
          products[a][b] = (float) Vectors.dot(first[a], second[b]);
        }
      }
      return products;
    }
    try (Scope step = new Scope()) {
      return Tensors.floats(step.inner(step.of(first), step.of(second)));
    }
  }

  /** The same with a weight for each row, of any sign. */
  public static float[][] weighted(float[][] first, float[][] second, float[] weights) {
    if (weights.length <= BLOCK) {
      return between(Matrices.map(first, vector -> Vectors.times(vector, weights)), second);
    }
    try (Scope scope = new Scope()) {
      Spares spares = new Spares(scope);
      INDArray sums = scope.empty(DataType.FLOAT, first.length, second.length);
      for (int top = 0; top < weights.length; top += BLOCK) {
        int from = top;
        int height = Math.min(BLOCK, weights.length - top);
        try (Scope step = new Scope()) {
          INDArray left =
              stretch(first, from, spares.take(0, DataType.FLOAT, first.length, height, step));
          INDArray right =
              stretch(second, from, spares.take(1, DataType.FLOAT, second.length, height, step));
          Broadcasts.MULTIPLY.eachRow(
              left, step.of(Arrays.copyOfRange(weights, from, from + height)));
          Tensors.gemm(1, left, false, right, true, top == 0 ? 0 : 1, sums);
        }
      }
      return Tensors.floats(sums);
    }
  }

  /** Fills a tensor with the entries of some vectors from one on. */
  static INDArray stretch(float[][] vectors, int from, INDArray into) {
    return Transfers.up(
        into,
        blank -> IntStream.range(0, vectors.length).forEach(a -> blank.put(a, vectors[a], from)));
  }

  /** All inner products of some vectors, with about six digits. */
  public static double[][] of(List<float[]> vectors) {
    return isSmall(vectors)
        ? byLoops(vectors.size(), (a, b) -> Vectors.dot(vectors.get(a), vectors.get(b)))
        : of(vectors, DataType.FLOAT);
  }

  /** The same, where those of all but the last few are known. */
  public static double[][] extended(double[][] first, List<float[]> vectors) {
    return byLoops(
        vectors.size(),
        (a, b) -> a < first.length ? first[a][b] : Vectors.dot(vectors.get(a), vectors.get(b)));
  }

  private static boolean isSmall(List<float[]> vectors) {
    return isSmall(vectors.size(), vectors.size(), vectors.get(0).length);
  }

  private static double[][] byLoops(int size, Matrices.Entry product) {
    double[][] gram = new double[size][size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        gram[a][b] = product.at(a, b);
        gram[b][a] = gram[a][b];
      }
    }
    return gram;
  }

  /** The same over some rows. */
  public static double[][] of(List<float[]> vectors, int[] rows) {
    if (isSmall(vectors)) {
      return of(vectors.stream().map(all -> Indices.take(all, rows)).toList());
    }
    return of(
        vectors.size(),
        rows.length,
        DataType.FLOAT,
        (from, to, into) -> {
          int[] some = Arrays.copyOfRange(rows, from, to);
          for (int a = 0; a < vectors.size(); a++) {
            into.put(a, Indices.take(vectors.get(a), some));
          }
        });
  }

  /** The same over all rows, with all the digits that the vectors have. */
  public static double[][] precise(List<float[]> vectors) {
    if (!isSmall(vectors)) {
      return of(vectors, DataType.DOUBLE);
    }
    List<double[]> wide = vectors.stream().map(Vectors::doubles).toList();
    return byLoops(wide.size(), (a, b) -> Vectors.dot(wide.get(a), wide.get(b)));
  }

  private static double[][] of(List<float[]> vectors, DataType type) {
    return of(
        vectors.size(),
        vectors.get(0).length,
        type,
        (from, to, into) -> {
          for (int a = 0; a < vectors.size(); a++) {
            into.put(a, vectors.get(a), from);
          }
        });
  }

  /** Puts the rows [from, to) of every vector into a tensor. */
  private interface Blocks {
    void write(int from, int to, Transfers.Blank into);
  }

  /** Multiplies in the given type, and sums over blocks of rows in double. */
  private static double[][] of(int size, int rows, DataType type, Blocks writer) {
    int blocks = (rows + BLOCK - 1) / BLOCK;
    int parts = Math.max(1, Math.min(Math.min(PARTS, blocks), PART_CELLS / size / size));
    double[][][] sums = new double[parts][size][size];
    Run.parallel(
        Math.min(parts, Run.spareThreads()),
        parts,
        part -> {
          try (Scope scope = new Scope()) {
            Spares spares = new Spares(scope);
            for (int block = part; block < blocks; block += parts) {
              int from = block * BLOCK;
              int to = Math.min(rows, from + BLOCK);
              try (Scope step = new Scope()) {
                INDArray values = spares.take(0, DataType.FLOAT, size, to - from, step);
                Transfers.up(values, blank -> writer.write(from, to, blank));
                addLower(
                    type == DataType.FLOAT
                        ? values
                        : spares.take(1, type, size, to - from, step).assign(values),
                    sums[part]);
              }
            }
          }
        });
    double[][] gram = sums[0];
    for (int a = 0; a < size; a++) {
      for (int part = 1; part < parts; part++) {
        Vectors.axpy(1, sums[part][a], gram[a]);
      }
      for (int b = 0; b < a; b++) {
        gram[b][a] = gram[a][b];
      }
    }
    return gram;
  }

  /** Adds the inner products of a tensor's rows, on the diagonal and below it. */
  private static void addLower(INDArray vectors, double[][] sums) {
    int panels = Math.max(1, Math.round((float) sums.length / PANEL));
    Run.parallel(
        Math.min(panels, Run.spareThreads()),
        panels,
        next -> {
          int panel = panels - 1 - next;
          int from = (int) ((long) panel * sums.length / panels);
          int to = (int) ((panel + 1L) * sums.length / panels);
          try (Scope step = new Scope()) {
            INDArray part =
                panels == 1
                    ? step.inner(vectors, vectors)
                    : step.inner(Tensors.rows(vectors, from, to), Tensors.rows(vectors, 0, to));
            double[][] values =
                part.dataType() == DataType.FLOAT
                    ? Arrays.stream(Tensors.floats(part))
                        .map(Vectors::doubles)
                        .toArray(double[][]::new)
                    : Tensors.doubles(part);
            for (int a = from; a < to; a++) {
              Vectors.add(values[a - from], sums[a]);
            }
          }
        });
  }

  /** The sum of the outer products of so many columns, which are fetched a block at a time. */
  public static float[][] ofRows(int columns, int rows, IntFunction<float[]> column, Run run) {
    try (Scope scope = new Scope()) {
      INDArray sum = scope.zeros(DataType.FLOAT, rows, rows);
      for (int from = 0; from < columns; from += OUTER) {
        run.progress("Kinship", from, columns);
        int first = from;
        try (Scope step = new Scope()) {
          INDArray some =
              step.of(
                  Matrices.stack(Math.min(OUTER, columns - from), c -> column.apply(first + c)));
          Tensors.gemm(1, some, true, some, false, 1, sum);
        }
      }
      return Tensors.floats(sum);
    }
  }
}
