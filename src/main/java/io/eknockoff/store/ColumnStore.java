package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Standardised columns of equal length, however they are held. A case gives its size and one column
 * at a time; it overrides {@link #block} if it can fill a tensor faster than that.
 */
@Internal
public interface ColumnStore {
  /** The number of rows. */
  int rows();

  /** The number of columns. */
  int width();

  /** One column, which may be shared: never write to it. */
  float[] column(int position);

  /** Several columns. */
  default float[][] columns(int[] positions) {
    return Arrays.stream(positions).mapToObj(this::column).toArray(float[][]::new);
  }

  /** Every column, for the few steps that need the whole table as floats. */
  default float[][] columns() {
    return columns(Indices.range(width()));
  }

  /** The size of two columns' correlation. */
  default double closeness(int a, int b) {
    return Math.abs(Vectors.dot(column(a), column(b))) / rows();
  }

  /** A store of some rows. */
  default ColumnStore take(int[] rows) {
    float[][] taken = new float[width()][];
    Arrays.setAll(taken, j -> Indices.take(column(j), rows));
    return new DenseColumns(taken);
  }

  /** The columns [from, to) as the rows of a new tensor. */
  default INDArray block(int from, int to, Scope scope) {
    return scope.of(columns(IntStream.range(from, to).toArray()));
  }

  /** Each vector's inner product with every column. */
  default float[][] products(float[][] vectors) {
    return products(vectors, UnaryOperator.identity());
  }

  /** The same after a change, in place, to each block of columns. */
  default float[][] products(float[][] vectors, UnaryOperator<INDArray> change) {
    return BlockProducts.of(this, vectors, change);
  }

  /** How many vectors to pass to {@link #products} at a time. */
  default int batch() {
    return BlockProducts.batch(Math.max(width(), rows()));
  }

  /** The same columns, kept on the backend while the scope lasts if that makes products faster. */
  default ColumnStore resident(Scope scope) {
    return ResidentColumns.bytes(this) == 0 ? this : new ResidentColumns(this, scope);
  }
}
