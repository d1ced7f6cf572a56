package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects rows and gives back columns. Tiles of a few rows keep both directions in the cache. A
 * large table goes to {@link Bands} piece by piece, so the heap that it takes does not grow.
 */
@Internal
public final class Cells {
  /** The most cells on the heap, unless one tile has more: 64 MB. */
  static final int HELD = 1 << 23;

  /** The rows of a tile; a column's part is three cache lines. */
  static final int TILE = 24;

  private static final int HELD_SHARE = 8; // of a small heap, which the cells may take instead

  private final int width;
  private final int capacity;
  private final List<double[]> tiles = new ArrayList<>();
  private @Nullable Bands bands;
  private int held;
  private int rows;

  /** For rows of so many cells, within so many bytes of memory. */
  public Cells(int width, long memory) {
    this.width = width;
    capacity =
        TILE * (int) Math.max(1, Math.min(HELD, memory / HELD_SHARE / Double.BYTES) / TILE / width);
  }

  /** Copies a row. */
  public void add(double[] row) {
    if (held == capacity) {
      spill();
    }
    if (held / TILE == tiles.size()) {
      tiles.add(new double[width * TILE]);
    }
    double[] tile = tiles.get(held / TILE);
    int offset = held % TILE;
    for (int j = 0; j < width; j++) {
      tile[j * TILE + offset] = row[j];
    }
    held++;
    rows++;
  }

  private void spill() {
    if (bands == null) {
      bands = new Bands(width, capacity);
    }
    double[] values = new double[held];
    bands.add(j -> gather(j, values));
    held = 0;
  }

  int rows() {
    return rows;
  }

  /** A fresh array of one column. Columns come fastest in their order. */
  public synchronized double[] column(int column) {
    if (bands == null) {
      return gather(column, new double[rows]);
    }
    if (held > 0) {
      spill();
      tiles.clear();
    }
    return bands.column(column, rows);
  }

  private double[] gather(int column, double[] into) {
    for (int from = 0; from < into.length; from += TILE) {
      System.arraycopy(
          tiles.get(from / TILE), column * TILE, into, from, Math.min(TILE, into.length - from));
    }
    return into;
  }
}
