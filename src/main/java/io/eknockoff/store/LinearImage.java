package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.function.UnaryOperator;

/**
 * A table in a file after a linear map of its rows and a new scale for each column. A product maps
 * its vectors back instead, so the table stays where it is.
 */
@Internal
public final class LinearImage extends FileColumns {
  private final ColumnStore table;
  private final UnaryOperator<float[][]> map;
  private final UnaryOperator<float[]> transposed;

  /**
   * The map takes many columns at once, and gives new arrays.
   *
   * @param shrinks one over each mapped column's scale; 0 for a constant
   */
  public LinearImage(
      ColumnStore table,
      UnaryOperator<float[][]> map,
      UnaryOperator<float[]> transposed,
      double[] shrinks,
      Run run) {
    super(Indices.range(table.width()), Indices.range(table.rows()), new double[0], shrinks, run);
    this.table = table;
    this.map = map;
    this.transposed = transposed;
  }

  @Override
  void read(int[] positions, float[][] into) {
    float[][] mapped = map.apply(table.columns(positions));
    for (int a = 0; a < positions.length; a++) {
      System.arraycopy(
          Vectors.scale(mapped[a], (float) shrinks[positions[a]]), 0, into[a], 0, rows.length);
    }
  }

  @Override
  public boolean isLinked(int position) {
    return table.isLinked(position);
  }

  @Override
  public void scan(float[][] vectors, Form form, Sink sink) {
    if (form != Form.VALUES) {
      super.scan(vectors, form, sink);
      return;
    }
    table.scan(
        Matrices.map(vectors, transposed),
        (from, products) -> {
          for (float[] own : products) {
            for (int a = 0; a < own.length; a++) {
              own[a] *= (float) shrinks[from + a];
            }
          }
          sink.accept(from, products);
        });
  }

  @Override
  void pass(float[][] vectors, Form form, Sink sink) {
    new Tiles(rows(), width(), false, () -> new ColumnWriter(this)).scan(vectors, form, sink);
  }
}
