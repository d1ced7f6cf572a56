package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** A table followed by columns that are derived from it, such as curves and products. */
@Internal
public final class Expansion implements ColumnStore {
  /**
   * One derived column.
   *
   * @param from the table's columns that it is a function of
   */
  public record Derived(float[] values, int[] from) {}

  private final ColumnStore table;
  private final List<int[]> sources;
  private final float[][] derived;

  /** Standardises the derived columns. */
  public Expansion(ColumnStore table, List<Derived> more) {
    this.table = table;
    sources = more.stream().map(Derived::from).toList();
    derived = Matrices.stack(more.size(), a -> Vectors.standardised(more.get(a).values));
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
        columns, Arrays.stream(derived(0, derived.length)).filter(involved).toArray());
  }

  @Override
  public int rows() {
    return table.rows();
  }

  @Override
  public int width() {
    return table.width() + derived.length;
  }

  @Override
  public float[] column(int position) {
    return position < table.width() ? table.column(position) : derived[position - table.width()];
  }

  @Override
  public float[][] products(float[][] vectors) {
    float[][] first = table.products(vectors);
    if (derived.length == 0) {
      return first;
    }
    float[][] second = new DenseColumns(derived).products(vectors);
    return Matrices.stack(vectors.length, v -> ArrayUtils.addAll(first[v], second[v]));
  }

  @Override
  public ColumnStore resident(Scope scope) {
    return this;
  }
}
