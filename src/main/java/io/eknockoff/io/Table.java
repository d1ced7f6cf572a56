package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** A file's named columns, before any is given a type or a role. */
@Internal
public final class Table {
  final Words words;
  private final List<String> names;
  private final int rows;
  private final IntFunction<double[]> columns;
  private final IntFunction<String> places;
  private final List<String> notes;

  /**
   * {@code columns} gives a fresh array of cells each time, and {@code places} says where in the
   * file a row is.
   */
  Table(
      List<String> names,
      int rows,
      IntFunction<double[]> columns,
      Words words,
      IntFunction<String> places,
      List<String> notes) {
    this.names = names;
    this.rows = rows;
    this.columns = columns;
    this.words = words;
    this.places = places;
    this.notes = notes;
  }

  /** The columns' names, all different. */
  public List<String> names() {
    return names;
  }

  /** The number of rows. */
  public int rows() {
    return rows;
  }

  /** What the reader assumed or changed. */
  public List<String> notes() {
    return notes;
  }

  double[] cells(int column) {
    return columns.apply(column);
  }

  String place(int row) {
    return places.apply(row);
  }

  /** A column as text. */
  public List<String> texts(int column) {
    return Arrays.stream(cells(column)).mapToObj(words::text).toList();
  }

  /** A column that must hold numbers only. */
  public double[] numbers(int column) {
    double[] cells = cells(column);
    for (int i = 0; i < cells.length; i++) {
      if (!Double.isFinite(cells[i])) {
        throw new InputException(
            "Column '%s' holds '%s' in %s, which is not a finite number.",
            names.get(column), words.text(cells[i]), place(i));
      }
    }
    return cells;
  }

  /** The position of a column. */
  public int position(String name) {
    return new Names(names).one(name);
  }
}
