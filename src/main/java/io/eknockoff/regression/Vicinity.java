package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.store.Peaks;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The columns among which a variant's neighbours are sought, as a small table. Variants depend on
 * each other through ancestry, which shows in their plain correlations, and through linkage, which
 * shows there too or else joins variants that lie side by side. So one pass over a genome serves
 * every round of the search.
 *
 * @param columns their positions in the whole table, in ascending order
 * @param request the variant's, in the small table
 */
record Vicinity(int[] columns, ColumnStore store, Neighbours.Request request) {
  private static final int CLOSEST = 256; // four times as many as a model may take
  private static final int REACH = 64; // on each side; further ones are seldom linked but unseen

  /** From the variant's largest products with all columns. */
  static Vicinity of(ColumnStore x, Neighbours.Request request, Peaks closest) {
    int own = request.column();
    int[] others =
        Indices.union(
            closest.without(request.barred()).largest(CLOSEST, 0),
            IntStream.range(Math.max(0, own - REACH), Math.min(x.width(), own + REACH + 1))
                .toArray());
    int[] columns = Indices.union(Indices.minus(others, request.barred()), new int[] {own});
    Arrays.sort(columns);
    int place = Arrays.binarySearch(columns, own);
    return new Vicinity(
        columns,
        new DenseColumns(x.columns(columns)),
        new Neighbours.Request(place, new int[] {place}));
  }

  /** Some of its columns' positions in the whole table. */
  int[] inTable(int[] places) {
    return Indices.take(columns, places);
  }
}
