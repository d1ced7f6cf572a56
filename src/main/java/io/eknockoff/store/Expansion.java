package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** A table followed by columns that are derived from it, such as curves and products. */
@Internal
public final class Expansion {
  /**
   * One derived column.
   *
   * @param from the table's columns that it is a function of
   */
  public record Derived(float[] values, int[] from) {}

  private final ColumnStore table;
  private final List<int[]> sources;
  private final ColumnStore store;

  /** Standardises the derived columns. */
  public Expansion(ColumnStore table, List<Derived> more) {
    this.table = table;
    sources = more.stream().map(Derived::from).toList();
    Map<Integer, float[]> derived = new HashMap<>();
    more.forEach(
        one -> derived.put(table.width() + derived.size(), Vectors.standardised(one.values)));
    store = Overlay.of(table, derived);
  }

  /** All the columns. */
  public ColumnStore store() {
    return store;
  }

  /** The positions of the derived columns [from, to). */
  public int[] derived(int from, int to) {
    return IntStream.range(table.width() + from, table.width() + to).toArray();
  }

  /** The table's columns that some of these columns are made of, each once. */
  public int[] sources(int[] positions) {
    return Arrays.stream(positions)
        .flatMap(
            j ->
                j < table.width() ? IntStream.of(j) : Arrays.stream(sources.get(j - table.width())))
        .distinct()
        .toArray();
  }

  /** Some of the table's columns, and every column that is derived from any of them. */
  public int[] involving(int[] columns) {
    IntPredicate involved =
        j ->
            Arrays.stream(sources.get(j - table.width()))
                .anyMatch(k -> ArrayUtils.contains(columns, k));
    return Indices.union(
        columns, Arrays.stream(derived(0, sources.size())).filter(involved).toArray());
  }
}
