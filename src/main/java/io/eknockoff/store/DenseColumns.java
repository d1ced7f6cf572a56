package io.eknockoff.store;

import io.eknockoff.runtime.Internal;

/** Columns as arrays of floats on the heap. The arrays are not copied. */
@Internal
public record DenseColumns(float[][] values) implements ColumnStore {
  @Override
  public int rows() {
    return values[0].length;
  }

  @Override
  public int width() {
    return values.length;
  }

  @Override
  public float[] column(int position) {
    return values[position];
  }
}
