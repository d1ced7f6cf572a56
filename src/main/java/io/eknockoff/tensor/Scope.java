package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Owns tensors and frees them on close. ND4J's temporaries otherwise pile up off the heap until a
 * garbage collection. Never hand it a view: closing one frees the original.
 */
@Internal
public final class Scope implements AutoCloseable {
  private static final long SHARED_CELLS = 1 << 18; // enough to repay waking a thread
  private static final int BUFFERED_ROWS = 32; // rows that share the cost of one transfer

  private final List<INDArray> owned = new ArrayList<>();
  private final List<Scope> children = new ArrayList<>();

  /** A scope that can be closed, and filled again, by itself. It also closes with this one. */
  public synchronized Scope child() {
    Scope child = new Scope();
    children.add(child);
    return child;
  }

  /** Takes over a newly allocated tensor. */
  public synchronized INDArray own(INDArray tensor) {
    owned.add(tensor);
    return tensor;
  }

  /** A row-major matrix with arbitrary contents. */
  public INDArray empty(DataType type, long rows, long columns) {
    return own(Nd4j.createUninitializedDetached(type, 'c', rows, columns));
  }

  /** A row-major matrix of zeros. */
  public INDArray zeros(DataType type, long rows, long columns) {
    return empty(type, rows, columns).assign(0);
  }

  /** A row-major copy of a matrix or view. */
  public INDArray copy(INDArray matrix) {
    return copy(matrix, matrix.dataType());
  }

  /** A row-major copy in the given type; unlike {@code castTo}, always a copy. */
  public INDArray copy(INDArray matrix, DataType type) {
    return empty(type, matrix.size(0), matrix.size(1)).assign(matrix);
  }

  /** A float matrix with the given rows. */
  public INDArray of(float[]... rows) {
    INDArray matrix = empty(DataType.FLOAT, rows.length, rows[0].length);
    Tensors.write(matrix, 0, rows);
    return matrix;
  }

  /**
   * A float matrix whose rows are computed, on the spare threads if it is large, into an array that
   * is reused.
   */
  public INDArray filled(int rows, int columns, ObjIntConsumer<float[]> filler) {
    INDArray matrix = empty(DataType.FLOAT, rows, columns);
    int parts = (long) rows * columns < SHARED_CELLS || !Backend.isCpu() ? 1 : Run.spareThreads();
    Run.parallel(
        parts,
        parts,
        part -> {
          float[][] buffer = new float[BUFFERED_ROWS][columns];
          int end = (int) ((part + 1L) * rows / parts);
          for (int from = (int) ((long) part * rows / parts); from < end; from += buffer.length) {
            int count = Math.min(buffer.length, end - from);
            for (int i = 0; i < count; i++) {
              filler.accept(buffer[i], from + i);
            }
            Tensors.write(matrix, from, Arrays.copyOf(buffer, count));
          }
        });
    return matrix;
  }

  /** A double matrix with the given rows. */
  public INDArray of(double[]... rows) {
    INDArray matrix = empty(DataType.DOUBLE, rows.length, rows[0].length);
    Tensors.write(matrix, rows);
    return matrix;
  }

  /** The values as a matrix of one column. */
  public INDArray column(float[] values) {
    return of(values).reshape('c', values.length, 1);
  }

  /** A copy of some rows of a matrix. */
  public INDArray pull(INDArray matrix, int[] rows) {
    return pull(matrix, empty(matrix.dataType(), rows.length, matrix.size(1)), 1, rows);
  }

  /** A row-major copy of some columns of a matrix. */
  public INDArray pullColumns(INDArray matrix, int[] columns) {
    return pull(matrix, empty(matrix.dataType(), matrix.size(0), columns.length), 0, columns);
  }

  private static INDArray pull(INDArray matrix, INDArray into, int along, int[] positions) {
    try {
      return Nd4j.pullRows(matrix, into, along, positions);
    } finally {
      Reference.reachabilityFence(matrix); // for the reason in Broadcasts
    }
  }

  /** a b. */
  public INDArray times(INDArray a, INDArray b) {
    return Tensors.gemm(1, a, false, b, false, 0, empty(a.dataType(), a.size(0), b.size(1)));
  }

  /** a b': the inner products of the rows of a with the rows of b. */
  public INDArray inner(INDArray a, INDArray b) {
    return Tensors.gemm(1, a, false, b, true, 0, empty(a.dataType(), a.size(0), b.size(0)));
  }

  /** a' b. */
  public INDArray cross(INDArray a, INDArray b) {
    return Tensors.gemm(1, a, true, b, false, 0, empty(a.dataType(), a.size(1), b.size(1)));
  }

  @Override
  public synchronized void close() {
    children.forEach(Scope::close);
    owned.stream().filter(INDArray::closeable).forEach(INDArray::close);
    owned.clear();
  }
}
