package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.util.ArrayList;
import java.util.List;

/** Collects rows and gives back columns. Tiles of a few rows keep both directions in the cache. */
@Internal
public final class Cells {
  private static final int TILE = 24; // rows; a column's part is three cache lines

  private final int width;
  private final List<double[]> tiles = new ArrayList<>();
  private int rows;

  public Cells(int width) {
    this.width = width;
  }

  public void add(double[] row) {
    if (rows % TILE == 0) {
      tiles.add(new double[width * TILE]);
    }
    double[] tile = tiles.get(rows / TILE);
    int offset = rows % TILE;
    for (int j = 0; j < width; j++) {
      tile[j * TILE + offset] = row[j];
    }
    rows++;
  }

  int rows() {
    return rows;
  }

  public double[] column(int column) {
    double[] values = new double[rows];
    for (int from = 0; from < rows; from += TILE) {
      System.arraycopy(
          tiles.get(from / TILE), column * TILE, values, from, Math.min(TILE, rows - from));
    }
    return values;
  }
}
