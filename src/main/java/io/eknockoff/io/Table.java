package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.FileMatrix;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * A file's named columns, before any is given a type or a role.
 *
 * @param names all different
 * @param columns gives a fresh array of a column's cells each time
 * @param places says where in the file a row is
 * @param notes what the reader assumed or changed
 */
@Internal
public record Table(
    List<String> names,
    int rows,
    IntFunction<double[]> columns,
    Words words,
    IntFunction<String> places,
    List<String> notes,
    Optional<Stored> stored) {
  /**
   * Columns that are plain numbers in a binary file, where they can stay.
   *
   * @param first the table's column that is the matrix's first
   */
  public record Stored(int first, FileMatrix matrix, Optional<Loci> loci) {}

  /** A table that is held whole. */
  public Table(
      List<String> names,
      int rows,
      IntFunction<double[]> columns,
      Words words,
      IntFunction<String> places,
      List<String> notes) {
    this(names, rows, columns, words, places, notes, Optional.empty());
  }

  /** A column's cells: numbers, or {@link Words}. */
  public double[] cells(int column) {
    return columns.apply(column);
  }

  /** Where in the file a row is. */
  public String place(int row) {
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
