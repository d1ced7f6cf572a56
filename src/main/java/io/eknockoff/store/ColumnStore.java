package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * Standardised columns of equal length, however they are held. A case gives its size and one column
 * at a time, and overrides whatever else it can do faster than by that.
 */
@Internal
public interface ColumnStore {
  /** The most vectors in one pass; with more, a product gets no faster. */
  int MOST_VECTORS = 256;

  /** The fewest that are worth a pass; with fewer, reading the table dominates. */
  int LEAST_VECTORS = 8;

  /** The cells of a batch of vectors, or of their products: 32 MB. */
  int BATCH_CELLS = 1 << 23;

  /** How many of a column's closest are known; of a million, the rest are within chance. */
  int CLOSEST = 2048;

  /** What of the columns is multiplied. */
  enum Form {
    VALUES,
    SIZES;

    INDArray of(INDArray values) {
      return this == SIZES ? Transforms.abs(values, false) : values;
    }
  }

  /** Takes the products of a pass, a block of columns at a time, from any thread in any order. */
  interface Sink {
    /** Each vector's products with the columns from one on; they are the sink's to change. */
    void accept(int from, float[][] products);
  }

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

  /** Shows the wanted columns to a visitor, in parallel. It must neither keep nor change them. */
  default void forEach(IntPredicate wanted, Run run, ObjIntConsumer<float[]> visitor) {
    int[] some = Indices.where(width(), wanted);
    run.forEach(some.length, a -> visitor.accept(column(some[a]), some[a]));
  }

  /** Says that a column, whose values a visitor has copied, will soon be asked for by name. */
  default void keep(int position, float[] values) {}

  /** Whether a column takes more than one value. */
  default boolean varies(int position) {
    return !Vectors.isConstant(column(position));
  }

  /** Whether a column is known to hold genotypes, which have three levels and no far values. */
  default boolean isGenotype(int position) {
    return false;
  }

  /**
   * The rows in which a genotype has no call, in ascending order; none are known of other columns.
   */
  default int[] gaps(int position) {
    return new int[0];
  }

  /** Gives a function from a genotype's position to some numbers' totals at each of its levels. */
  default LevelTotals totals(long[] numbers) {
    return position -> {
      throw new IllegalStateException("Column " + position + " holds no genotypes");
    };
  }

  /** Sums of one number for each row. */
  interface LevelTotals {
    /** Over the rows at each level of a column; rows without a call are left out. */
    long[] of(int position);
  }

  /** The size of two columns' correlation. */
  default double closeness(int a, int b) {
    return Math.abs(Vectors.dot(column(a), column(b))) / rows();
  }

  /** All inner products of the columns, if they are known; never write to them. */
  default Optional<double[][]> gram() {
    return Optional.empty();
  }

  /** The same, computed. */
  default double[][] innerProducts() {
    return isInFile()
        ? innerProducts(List.of(), Indices.range(rows()), Optional.empty())
        : Gram.of(List.of(columns()));
  }

  /**
   * Those of some further vectors and then the columns, over some rows that may be scaled. The
   * table is read a stretch of rows at a time, so it need not fit into memory.
   */
  default double[][] innerProducts(List<float[]> first, int[] some, Optional<float[]> scales) {
    double[][] sums = new double[first.size() + width()][first.size() + width()];
    int height = Math.max(1, BATCH_CELLS / sums.length);
    for (int top = 0; top < some.length; top += height) {
      int[] stretch = Arrays.copyOfRange(some, top, Math.min(some.length, top + height));
      List<float[]> vectors =
          new ArrayList<>(first.stream().map(own -> Indices.take(own, stretch)).toList());
      Collections.addAll(vectors, take(stretch).columns(Indices.range(width())));
      scales
          .map(all -> Indices.take(all, stretch))
          .ifPresent(own -> vectors.replaceAll(one -> Vectors.times(own, one)));
      double[][] part = Gram.of(vectors);
      IntStream.range(0, sums.length).forEach(a -> Vectors.axpy(1, part[a], sums[a]));
      Run.checkInterrupt();
    }
    return sums;
  }

  /** Each of some columns' largest products with all columns, itself among them. */
  default List<Peaks> closest(int[] positions) {
    return new Closest().of(this, positions);
  }

  /** Whether a column is a variant among others in the order of a genome. */
  default boolean isLinked(int position) {
    return isGenotype(position);
  }

  /** Whether the columns stay in a file, so that each use of one may have to read it. */
  default boolean isInFile() {
    return false;
  }

  /** The same table with other values in some columns. */
  default ColumnStore replacing(Map<Integer, float[]> others) {
    if (isInFile()) {
      return Overlay.of(this, others);
    }
    float[][] all = columns();
    others.forEach((position, values) -> all[position] = values);
    return new DenseColumns(all);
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

  /** One pass over the table, for each vector's inner product with every column. */
  default void scan(float[][] vectors, Form form, Sink sink) {
    if (Gram.isSmall(vectors.length, width(), rows())) {
      sink.accept(
          0,
          Gram.between(
              vectors, form == Form.SIZES ? Matrices.map(columns(), Vectors::abs) : columns()));
    } else {
      new Tiles(rows(), width(), false, () -> new ColumnWriter(this)).scan(vectors, form, sink);
    }
  }

  /** The same with the columns' values. */
  default void scan(float[][] vectors, Sink sink) {
    scan(vectors, Form.VALUES, sink);
  }

  /** How many vectors to pass to {@link #scan} at a time. */
  default int perPass() {
    return Math.max(LEAST_VECTORS, Math.min(MOST_VECTORS, 2 * BATCH_CELLS / rows()));
  }

  /** All the products of a pass. */
  default float[][] products(float[][] vectors) {
    return products(vectors, Form.VALUES);
  }

  /** The same in either form. */
  default float[][] products(float[][] vectors, Form form) {
    float[][] all = new float[vectors.length][width()];
    scan(
        vectors,
        form,
        (from, some) -> {
          for (int v = 0; v < all.length; v++) {
            System.arraycopy(some[v], 0, all[v], from, some[v].length);
          }
        });
    return all;
  }

  /** How many vectors to pass to {@link #products} at a time. */
  default int batch() {
    return Math.max(LEAST_VECTORS, Math.min(perPass(), BATCH_CELLS / width()));
  }

  /** The same columns, kept on the backend while the scope lasts if that makes products faster. */
  default ColumnStore resident(Scope scope) {
    return ResidentColumns.bytes(this) == 0 ? this : new ResidentColumns(this, scope);
  }
}
