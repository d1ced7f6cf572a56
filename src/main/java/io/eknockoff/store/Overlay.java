package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;

/** A table with a few columns replaced, or added after its last, and the rest left where it is. */
@Internal
public final class Overlay implements ColumnStore {
  private final ColumnStore table;
  private final int[] positions;
  private final float[][] values;
  private final Closest closest = new Closest();

  private Overlay(ColumnStore table, int[] positions, float[][] values) {
    this.table = table;
    this.positions = positions;
    this.values = values;
  }

  /** The table with the given columns at their positions, which leave no hole after its last. */
  public static ColumnStore of(ColumnStore table, Map<Integer, float[]> columns) {
    SortedMap<Integer, float[]> sorted = new TreeMap<>(columns);
    return sorted.isEmpty()
        ? table
        : new Overlay(
            table,
            sorted.keySet().stream().mapToInt(j -> j).toArray(),
            sorted.values().toArray(float[][]::new));
  }

  private int place(int position) {
    return Arrays.binarySearch(positions, position);
  }

  @Override
  public int rows() {
    return table.rows();
  }

  @Override
  public int width() {
    return Math.max(table.width(), positions[positions.length - 1] + 1);
  }

  @Override
  public float[] column(int position) {
    int place = place(position);
    return place < 0 ? table.column(position) : values[place];
  }

  @Override
  public float[][] columns(int[] some) {
    Iterator<float[]> others =
        List.of(table.columns(Arrays.stream(some).filter(j -> place(j) < 0).toArray())).iterator();
    return Matrices.stack(
        some.length, a -> place(some[a]) < 0 ? others.next() : values[place(some[a])]);
  }

  @Override
  public float[][] columns() {
    float[][] all = Arrays.copyOf(table.columns(), width());
    for (int a = 0; a < positions.length; a++) {
      all[positions[a]] = values[a];
    }
    return all;
  }

  @Override
  public void forEach(IntPredicate wanted, Run run, ObjIntConsumer<float[]> visitor) {
    table.forEach(j -> place(j) < 0 && wanted.test(j), run, visitor);
    new DenseColumns(values)
        .forEach(
            a -> wanted.test(positions[a]), run, (own, a) -> visitor.accept(own, positions[a]));
  }

  @Override
  public void keep(int position, float[] own) {
    if (place(position) < 0) {
      table.keep(position, own);
    }
  }

  @Override
  public boolean varies(int position) {
    return place(position) < 0 ? table.varies(position) : ColumnStore.super.varies(position);
  }

  @Override
  public boolean isGenotype(int position) {
    return place(position) < 0 && table.isGenotype(position);
  }

  @Override
  public boolean isLinked(int position) {
    return place(position) < 0 && table.isLinked(position);
  }

  @Override
  public int[] gaps(int position) {
    return place(position) < 0 ? table.gaps(position) : new int[0];
  }

  @Override
  public LevelTotals totals(long[] numbers) {
    return table.totals(numbers);
  }

  @Override
  public double closeness(int a, int b) {
    return place(a) < 0 && place(b) < 0 ? table.closeness(a, b) : ColumnStore.super.closeness(a, b);
  }

  @Override
  public List<Peaks> closest(int[] some) {
    return closest.of(this, some);
  }

  @Override
  public boolean isInFile() {
    return table.isInFile();
  }

  @Override
  public ColumnStore take(int[] rows) {
    return new Overlay(
        table.take(rows), positions, Matrices.map(values, own -> Indices.take(own, rows)));
  }

  @Override
  public void scan(float[][] vectors, Form form, Sink sink) {
    float[][] own = new DenseColumns(values).products(vectors, form);
    table.scan(
        vectors,
        form,
        (from, products) -> {
          int first = place(from);
          for (int a = first < 0 ? ~first : first;
              a < positions.length && positions[a] < from + products[0].length;
              a++) {
            for (int v = 0; v < own.length; v++) {
              products[v][positions[a] - from] = own[v][a];
            }
          }
          sink.accept(from, products);
        });
    int added = width() - table.width();
    if (added > 0) {
      sink.accept(
          table.width(),
          Matrices.map(own, all -> Arrays.copyOfRange(all, all.length - added, all.length)));
    }
  }

  @Override
  public ColumnStore resident(Scope scope) {
    return table.resident(scope).equals(table) ? this : ColumnStore.super.resident(scope);
  }
}
