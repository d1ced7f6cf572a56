package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.shape.GatherNd;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Owns tensors and frees them on close. ND4J's temporaries otherwise pile up off the heap until a
 * garbage collection. Never hand it a view: closing one frees the original.
 */
@Internal
public final class Scope implements AutoCloseable {
  private static final long SHARED_CELLS = 1 << 18; // enough to repay waking a thread

  private final List<INDArray> owned = new ArrayList<>();
  private final List<Scope> children = new ArrayList<>();

  /**
   * All tensor work starts here or at {@link #empty}, so both put the thread on the one GPU. The
   * CPU's backend is not loaded before the first tensor.
   */
  public Scope() {
    if (Backend.HAS_CUDA) {
      Device.enter();
    }
  }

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
    Device.enter();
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

  /** Matrices of one type and width, one below the other. */
  public INDArray stack(INDArray upper, INDArray lower) {
    INDArray both = empty(upper.dataType(), upper.size(0) + lower.size(0), upper.size(1));
    Tensors.rows(both, 0, upper.size(0)).assign(upper);
    Tensors.rows(both, upper.size(0), both.size(0)).assign(lower);
    return both;
  }

  /** A float matrix of which the writer puts every row, in any order. */
  public INDArray written(long rows, int columns, Consumer<Transfers.Blank> writer) {
    return Transfers.up(empty(DataType.FLOAT, rows, columns), writer);
  }

  /** A float matrix with the given rows. */
  public INDArray of(float[]... rows) {
    return written(
        rows.length,
        rows[0].length,
        blank -> IntStream.range(0, rows.length).forEach(i -> blank.put(i, rows[i])));
  }

  /**
   * A float matrix whose rows are computed, on the spare threads if it is large, into an array that
   * is reused.
   */
  public INDArray filled(int rows, int columns, ObjIntConsumer<float[]> filler) {
    int parts = (long) rows * columns < SHARED_CELLS ? 1 : Run.spareThreads();
    return written(
        rows,
        columns,
        blank ->
            Run.parallel(
                parts,
                parts,
                part -> {
                  float[] row = new float[columns];
                  for (long i = (long) part * rows / parts; i < (part + 1L) * rows / parts; i++) {
                    filler.accept(row, (int) i);
                    blank.put(i, row);
                  }
                }));
  }

  /** A double matrix with the given rows. */
  public INDArray of(double[]... rows) {
    return Transfers.up(
        empty(DataType.DOUBLE, rows.length, rows[0].length),
        blank -> IntStream.range(0, rows.length).forEach(i -> blank.put(i, rows[i])));
  }

  /** One row of 64-bit integers. */
  public INDArray whole(long... values) {
    return Transfers.up(empty(DataType.INT64, 1, values.length), blank -> blank.put(0, values));
  }

  /** The values as a double matrix of one column. */
  public INDArray column(double[] values) {
    return of(values).reshape('c', values.length, 1);
  }

  /** The values as a matrix of one column. */
  public INDArray column(float[] values) {
    return of(values).reshape('c', values.length, 1);
  }

  /** A copy of some rows of a matrix. */
  public INDArray pull(INDArray matrix, int[] rows) {
    return Transfers.pull(matrix, empty(matrix.dataType(), rows.length, matrix.size(1)), 1, rows);
  }

  /** A row-major copy of some columns of a matrix. */
  public INDArray pullColumns(INDArray matrix, int[] columns) {
    INDArray into = empty(matrix.dataType(), matrix.size(0), columns.length);
    return Transfers.pull(matrix, into, 0, columns);
  }

  /** The entries of a matrix of one row at some whole positions, in the positions' shape. */
  public INDArray lookUp(INDArray row, INDArray positions) {
    INDArray found = empty(row.dataType(), positions.size(0), positions.size(1));
    try (Scope step = new Scope()) {
      // ND4J's plain gather takes host memory for each entry on CUDA, and never frees it.
      INDArray at = step.copy(positions, DataType.INT64);
      GatherNd gather =
          new GatherNd(
              row.reshape('c', new long[] {row.length()}),
              at.reshape('c', at.size(0), at.size(1), 1));
      gather.addOutputArgument(found);
      Nd4j.exec(gather);
    }
    return found;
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
