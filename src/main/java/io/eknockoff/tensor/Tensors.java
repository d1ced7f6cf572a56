package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.Arrays;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.Pointer;
import org.nd4j.linalg.api.blas.params.MMulTranspose;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.concurrency.AffinityManager.Location;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.api.ops.impl.scalar.Step;
import org.nd4j.linalg.api.ops.impl.transforms.custom.Max;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/**
 * Products, views and transfers of matrices. Transfers copy memory directly, which is ten to forty
 * times as fast as {@code Nd4j.create} and {@code toDoubleMatrix}.
 */
@Internal
public final class Tensors {
  /** Multiplications from which a product is worth sharing among Java's threads. */
  private static final long SPLIT_WORK = 1 << 25;

  private Tensors() {}

  /** c = alpha op(a) op(b) + beta c. Unlike {@code Nd4j.gemm}, any of the three may be a view. */
  public static INDArray gemm(
      double alpha,
      INDArray a,
      boolean transposeA,
      INDArray b,
      boolean transposeB,
      double beta,
      INDArray c) {
    long inner = a.size(transposeA ? 0 : 1);
    int parts = c.length() * inner < SPLIT_WORK || !Backend.isSerial() ? 1 : Run.spareThreads();
    if (parts == 1) {
      return product(alpha, a, transposeA, b, transposeB, beta, c);
    }
    boolean byRows = c.size(0) >= c.size(1);
    long length = c.size(byRows ? 0 : 1);
    Run.parallel(
        parts,
        (int) Math.min(parts, length),
        part -> {
          long from = length * part / Math.min(parts, length);
          long to = length * (part + 1) / Math.min(parts, length);
          if (byRows) {
            product(
                alpha,
                transposeA ? columns(a, from, to) : rows(a, from, to),
                transposeA,
                b,
                transposeB,
                beta,
                rows(c, from, to));
          } else {
            product(
                alpha,
                a,
                transposeA,
                transposeB ? rows(b, from, to) : columns(b, from, to),
                transposeB,
                beta,
                columns(c, from, to));
          }
        });
    return c;
  }

  private static INDArray product(
      double alpha,
      INDArray a,
      boolean transposeA,
      INDArray b,
      boolean transposeB,
      double beta,
      INDArray c) {
    if (beta == 0 && c.size(0) * c.size(1) == Math.max(c.size(0), c.size(1))) {
      // The vector kernels multiply the old contents by beta, which keeps a stray NaN alive.
      c.assign(0);
    }
    Nd4j.exec(
        new Mmul(
            a,
            b,
            c,
            alpha,
            beta,
            MMulTranspose.builder().transposeA(transposeA).transposeB(transposeB).build()));
    return c;
  }

  /** A view of the rows [from, to). */
  public static INDArray rows(INDArray matrix, long from, long to) {
    return block(matrix, from, to, 0, matrix.size(1));
  }

  /** A view of the columns [from, to). */
  public static INDArray columns(INDArray matrix, long from, long to) {
    return block(matrix, 0, matrix.size(0), from, to);
  }

  /** A view of the rows [top, bottom) and the columns [left, right). */
  public static INDArray block(INDArray matrix, long top, long bottom, long left, long right) {
    return matrix.get(NDArrayIndex.interval(top, bottom), NDArrayIndex.interval(left, right));
  }

  /** Overwrites rows of a row-major float matrix that is no view, starting at {@code first}. */
  public static void write(INDArray matrix, long first, float[][] rows) {
    FloatPointer memory = new FloatPointer(host(matrix));
    long width = matrix.size(1);
    requireFit(matrix, DataType.FLOAT, first + rows.length);
    for (int i = 0; i < rows.length; i++) {
      memory.position((first + i) * width).put(rows[i], 0, (int) width);
    }
    Nd4j.getAffinityManager().tagLocation(matrix, Location.HOST);
  }

  static void write(INDArray matrix, double[][] rows) {
    DoublePointer memory = new DoublePointer(host(matrix));
    long width = matrix.size(1);
    requireFit(matrix, DataType.DOUBLE, rows.length);
    for (int i = 0; i < rows.length; i++) {
      memory.position(i * width).put(rows[i], 0, (int) width);
    }
    Nd4j.getAffinityManager().tagLocation(matrix, Location.HOST);
  }

  /** The rows of any matrix, as floats. */
  public static float[][] floats(INDArray matrix) {
    try (Scope scope = new Scope()) {
      FloatPointer memory = new FloatPointer(host(plain(matrix, DataType.FLOAT, scope)));
      float[][] rows = new float[(int) matrix.size(0)][(int) matrix.size(1)];
      for (int i = 0; i < rows.length; i++) {
        memory.position(i * matrix.size(1)).get(rows[i]);
      }
      return rows;
    }
  }

  /** The rows of any matrix, as doubles. */
  public static double[][] doubles(INDArray matrix) {
    try (Scope scope = new Scope()) {
      DoublePointer memory = new DoublePointer(host(plain(matrix, DataType.DOUBLE, scope)));
      double[][] rows = new double[(int) matrix.size(0)][(int) matrix.size(1)];
      for (int i = 0; i < rows.length; i++) {
        memory.position(i * matrix.size(1)).get(rows[i]);
      }
      return rows;
    }
  }

  /** The sum of each row of a double matrix. */
  public static double[] rowSums(INDArray matrix) {
    try (Scope scope = new Scope()) {
      double[] ones = new double[(int) matrix.size(1)];
      Arrays.fill(ones, 1);
      return doubles(scope.inner(scope.of(ones), matrix))[0];
    }
  }

  /**
   * The largest entry of each column. ND4J's {@code amax} keeps the sign along a dimension of size
   * 1, so take sizes first.
   */
  public static float[] columnMaxima(INDArray matrix) {
    try (Scope scope = new Scope()) {
      return floats(scope.own(matrix.max(true, 0)))[0];
    }
  }

  /** Sets each entry to 1 if it exceeds the cut and to 0 if not, in place. */
  public static INDArray step(INDArray matrix, double cut) {
    return Nd4j.getExecutioner().exec(new Step(matrix, cut));
  }

  /** Raises each entry of the first matrix to the second's, where that is larger. */
  public static INDArray maximum(INDArray matrix, INDArray other) {
    return Nd4j.exec(new Max(matrix, other, matrix))[0];
  }

  /** Adds a constant to the diagonal of a square row-major matrix that is no view. */
  public static INDArray addToDiagonal(INDArray matrix, double value) {
    matrix
        .reshape('c', new long[] {matrix.length()})
        .get(NDArrayIndex.interval(0, matrix.size(0) + 1, matrix.length()))
        .addi(value);
    return matrix;
  }

  private static void requireFit(INDArray matrix, DataType type, long rows) {
    if (!isPlain(matrix, type) || rows > matrix.size(0)) {
      throw new IllegalStateException(
          "Cannot write " + rows + " rows to " + matrix.shapeInfoToString());
    }
  }

  private static boolean isPlain(INDArray matrix, DataType type) {
    return matrix.dataType() == type
        && matrix.ordering() == 'c'
        && !matrix.isView()
        && (matrix.size(1) == 1 || matrix.stride(1) == 1);
  }

  private static INDArray plain(INDArray matrix, DataType type, Scope scope) {
    return isPlain(matrix, type) ? matrix : scope.copy(matrix, type);
  }

  /** The host's copy of the data, brought up to date if the device holds a newer one. */
  private static Pointer host(INDArray matrix) {
    Nd4j.getAffinityManager().ensureLocation(matrix, Location.HOST);
    return matrix.data().addressPointer();
  }
}
