package io.eknockoff.store;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A table in memory with all inner products of its columns, so that regressions among the columns
 * need not read the rows again.
 */
@Internal
public final class TallColumns implements ColumnStore {
  private static final int TALL = 4096; // rows; fewer are read as fast as their products

  private final ColumnStore source;
  private final double[][] gram;

  private TallColumns(ColumnStore source, double[][] gram) {
    this.source = source;
    this.gram = gram;
  }

  /** The table, which keeps its inner products if it is tall. */
  public static ColumnStore of(ColumnStore x, double[][] gram) {
    return x.rows() <= TALL || x.isInFile() ? x : new TallColumns(x, gram);
  }

  @Override
  public Optional<double[][]> gram() {
    return Optional.of(gram);
  }

  @Override
  public List<Peaks> closest(int[] positions) {
    return Arrays.stream(positions)
        .mapToObj(j -> Peaks.of(Vectors.floats(gram[j]), CLOSEST))
        .toList();
  }

  @Override
  public int rows() {
    return source.rows();
  }

  @Override
  public int width() {
    return source.width();
  }

  @Override
  public float[] column(int position) {
    return source.column(position);
  }

  @Override
  public INDArray block(int from, int to, Scope scope) {
    return source.block(from, to, scope);
  }

  @Override
  public void scan(float[][] vectors, Form form, Sink sink) {
    source.scan(vectors, form, sink);
  }

  @Override
  public ColumnStore resident(Scope scope) {
    return this;
  }
}
