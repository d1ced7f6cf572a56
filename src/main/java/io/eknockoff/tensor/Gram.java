package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Inner products of Java arrays, taken on the backend unless they are few. */
@Internal
public final class Gram {
  private static final int BLOCK = 8192; // rows that a float sum covers with about six digits
  private static final int SMALL = 200_000; // multiplications that take as long as one tensor call

  private static final int OUTER = 1024; // columns, from which a product runs at its full rate

  private Gram() {}

  /** The inner products of each of the first vectors with each of the second. */
  public static float[][] between(float[][] first, float[][] second) {
    try (Scope step = new Scope()) {
      return Tensors.floats(step.inner(step.of(first), step.of(second)));
    }
  }

  /** All inner products of some vectors, with about six digits. */
  public static double[][] of(List<float[]> vectors) {
    int size = vectors.size();
    if ((long) size * size * vectors.get(0).length > SMALL) {
      return of(vectors, DataType.FLOAT);
    }
    double[][] gram = new double[size][size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        gram[a][b] = Vectors.dot(vectors.get(a), vectors.get(b));
        gram[b][a] = gram[a][b];
      }
    }
    return gram;
  }

  /** The same with all the digits that the vectors have. */
  public static double[][] precise(List<float[]> vectors) {
    return of(vectors, DataType.DOUBLE);
  }

  /** Multiplies in the given type, and sums over blocks of rows in double. */
  private static double[][] of(List<float[]> vectors, DataType type) {
    int rows = vectors.get(0).length;
    double[][] gram = {};
    for (int from = 0; from < rows; from += BLOCK) {
      float[][] block = vectors.toArray(float[][]::new);
      for (int a = 0; a < block.length && rows > BLOCK; a++) {
        block[a] = Arrays.copyOfRange(block[a], from, Math.min(rows, from + BLOCK));
      }
      try (Scope scope = new Scope()) {
        INDArray matrix =
            type == DataType.FLOAT ? scope.of(block) : scope.copy(scope.of(block), type);
        double[][] part = Tensors.doubles(scope.inner(matrix, matrix));
        for (int a = 0; a < gram.length; a++) {
          Vectors.axpy(1, gram[a], part[a]);
        }
        gram = part;
      }
    }
    return gram;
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
