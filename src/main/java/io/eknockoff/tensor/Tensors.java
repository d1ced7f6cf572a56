package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.List;
import java.util.stream.LongStream;
import org.nd4j.linalg.api.blas.params.MMulTranspose;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.api.ops.impl.scalar.Step;
import org.nd4j.linalg.api.ops.impl.transforms.custom.Max;
import org.nd4j.linalg.api.shape.Shape;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** Products and views of matrices, and what Java reads of them. */
@Internal
public final class Tensors {
  private static final long PART_WORK = 1 << 24; // multiplications that repay waking a thread
  private static final int PART_SIDE = 256; // each part packs the other operand anew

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
    if (beta == 0 && Math.min(c.size(0), c.size(1)) == 1) {
      c.assign(0); // the vector kernels multiply a stray NaN by beta, and keep it
    }
    if (!Backend.takesShortcuts() && c.stride(0) != 1 && Math.min(c.size(0), c.size(1)) > 1) {
      // CUDA makes any result that is not column-major in a hidden copy; c' is column-major.
      multiply(alpha, b, !transposeB, a, !transposeA, beta, c.transpose());
      return c;
    }
    boolean byRows = c.size(0) >= c.size(1);
    long length = c.size(byRows ? 0 : 1);
    int parts = parts(c.length() * a.size(transposeA ? 0 : 1), length);
    Run.parallel(
        Math.min(parts, Run.spareThreads()),
        parts,
        part -> {
          long from = length * part / parts;
          long to = length * (part + 1) / parts;
          INDArray left = parts > 1 && byRows ? part(a, !transposeA, from, to) : a;
          INDArray right = parts > 1 && !byRows ? part(b, transposeB, from, to) : b;
          INDArray into = parts > 1 ? part(c, byRows, from, to) : c;
          multiply(alpha, left, transposeA, right, transposeB, beta, into);
        });
    return c;
  }

  /**
   * Into how many parts a product is cut along its result's longer side. The cuts change the
   * rounding, so they follow from the shapes alone and never from the number of threads.
   */
  private static int parts(long work, long length) {
    // A backend that has threads of its own needs no help.
    if (work < 2 * PART_WORK || !Backend.takesShortcuts() || Backend.productThreads() > 1) {
      return 1;
    }
    long most = Math.min(work / PART_WORK, Math.max(length / PART_SIDE, Math.min(2, length / 2)));
    return (int) Long.highestOneBit(Math.max(1, most));
  }

  private static void multiply(
      double alpha,
      INDArray a,
      boolean transposeA,
      INDArray b,
      boolean transposeB,
      double beta,
      INDArray c) {
    MMulTranspose flips =
        MMulTranspose.builder().transposeA(transposeA).transposeB(transposeB).build();
    long start = System.nanoTime();
    Nd4j.exec(new Mmul(a, b, c, alpha, beta, flips));
    Work.multiplied(System.nanoTime() - start);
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
    if (top < 0 || left < 0 || bottom > matrix.size(0) || right > matrix.size(1)) {
      throw new IllegalStateException("No such block of " + matrix.shapeInfoToString());
    }
    // ND4J's get gives an empty array for some views of a view.
    long[] shape = {bottom - top, right - left};
    long[] strides = matrix.stride().clone();
    long offset = matrix.offset() + top * strides[0] + left * strides[1];
    return Nd4j.create(matrix.data(), shape, strides, offset, Shape.getOrder(shape, strides, -1));
  }

  /** The rows of any matrix, as floats. */
  public static float[][] floats(INDArray matrix) {
    try (Scope scope = new Scope()) {
      return Transfers.floats(plain(matrix, DataType.FLOAT, scope));
    }
  }

  /** The rows of any matrix, as doubles. */
  public static double[][] doubles(INDArray matrix) {
    try (Scope scope = new Scope()) {
      return Transfers.doubles(plain(matrix, DataType.DOUBLE, scope));
    }
  }

  /** The entries of a vector of any rank. */
  public static double[] entries(INDArray vector) {
    return doubles(vector.reshape('c', 1, vector.length()))[0];
  }

  /** Whether two tensors start at the same place in memory. */
  public static boolean shareMemory(INDArray a, INDArray b) {
    return a.data().platformAddress() == b.data().platformAddress();
  }

  /** The largest absolute entry. */
  public static double largest(INDArray tensor) {
    return Transfers.number(tensor.amax());
  }

  /** Whether every entry lies between two bounds. */
  public static boolean within(INDArray tensor, double low, double high) {
    return Transfers.number(tensor.min()) >= low && Transfers.number(tensor.max()) <= high;
  }

  /** Whether every entry is finite, and their sum too. */
  public static boolean isFinite(INDArray tensor) {
    return Double.isFinite(Transfers.number(tensor.sum()));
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
      INDArray ones = scope.empty(DataType.DOUBLE, 1, matrix.size(1)).assign(1);
      return doubles(scope.inner(ones, matrix))[0];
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

  private static boolean isPlain(INDArray matrix, DataType type) {
    return matrix.dataType() == type
        && matrix.ordering() == 'c'
        && !matrix.isView()
        && (matrix.size(1) == 1 || matrix.stride(1) == 1);
  }

  private static INDArray plain(INDArray matrix, DataType type, Scope scope) {
    return isPlain(matrix, type) ? matrix : scope.copy(matrix, type);
  }
}
