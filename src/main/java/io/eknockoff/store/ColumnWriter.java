package io.eknockoff.store;

import io.eknockoff.tensor.Transfers;
import java.util.stream.IntStream;

/** Writes the tiles of any store from its columns, each of which it fetches once. */
final class ColumnWriter implements Tiles.Writer {
  private final ColumnStore store;
  private float[][] columns = {};

  ColumnWriter(ColumnStore store) {
    this.store = store;
  }

  @Override
  public void write(Tiles.Tile tile, Transfers.Blank into) {
    if (tile.top() == 0) {
      columns = store.columns(IntStream.range(tile.from(), tile.to()).toArray());
    }
    for (int a = 0; a < columns.length; a++) {
      into.put(a, columns[a], tile.top());
    }
  }
}
