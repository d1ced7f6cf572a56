package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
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
  private static final long SPLIT_WORK = 1 << 25; // multiplications that repay waking a thread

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
    // A backend that has threads of its own needs no help.
    boolean split =
        c.length() * inner >= SPLIT_WORK && Backend.isCpu() && Backend.productThreads() == 1;
    boolean byRows = c.size(0) >= c.size(1);
    long length = c.size(byRows ? 0 : 1);
    int parts = split ? (int) Math.min(Run.spareThreads(), length) : 1;
    MMulTranspose flips =
        MMulTranspose.builder().transposeA(transposeA).transposeB(transposeB).build();
    Run.parallel(
        parts,
        parts,
        part -> {
          long from = length * part / parts;
          long to = length * (part + 1) / parts;
          INDArray left = parts > 1 && byRows ? part(a, !transposeA, from, to) : a;
          INDArray right = parts > 1 && !byRows ? part(b, transposeB, from, to) : b;
          INDArray into = parts > 1 ? part(c, byRows, from, to) : c;
          if (beta == 0 && Math.min(into.size(0), into.size(1)) == 1) {
            into.assign(0); // the vector kernels multiply a stray NaN by beta, and keep it
          }
          Nd4j.exec(new Mmul(left, right, into, alpha, beta, flips));
        });
    return c;
  }

  private static INDArray part(INDArray matrix, boolean ofRows, long from, long to) {
    return ofRows ? rows(matrix, from, to) : columns(matrix, from, to);
  }

  /** Views of so many equal runs of the rows. */
  public static List<INDArray> split(INDArray matrix, long parts) {
    long height = matrix.size(0) / parts;
    return LongStream.range(0, parts)
        .mapToObj(k -> rows(matrix, k * height, (k + 1) * height))
        .toList();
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
    } finally {
      Reference.reachabilityFence(matrix);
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
    } finally {
      Reference.reachabilityFence(matrix);
    }
  }

  /** Whether two tensors start at the same place in memory. */
  public static boolean shareMemory(INDArray a, INDArray b) {
    return a.data().platformAddress() == b.data().platformAddress();
  }

  /** The largest absolute entry. */
  public static double largest(INDArray tensor) {
    return tensor.amaxNumber().doubleValue();
  }

  /** The largest absolute difference between two tensors of one shape. */
  public static double distance(INDArray a, INDArray b) {
    try (Scope scope = new Scope()) {
      return largest(scope.copy(a, DataType.DOUBLE).subi(b));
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
    long size = matrix.size(0);
    // ND4J cannot take a strided view of a single entry.
    INDArray diagonal =
        size == 1
            ? matrix
            : matrix
                .reshape('c', new long[] {size * size})
                .get(NDArrayIndex.interval(0, size + 1, size * size));
    diagonal.addi(value);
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
