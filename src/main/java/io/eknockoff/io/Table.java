package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.FileMatrix;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * A file's named columns, before any is given a type or a role.
 *
 * @param names all different
 * @param columns gives a fresh array of a column's cells each time, as they are written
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
    Optional<Stored> stored,
    Metadata metadata) {
  /**
   * Columns that are plain numbers in a binary file, where they can stay.
   *
   * @param first the table's column that is the matrix's first
   */
  public record Stored(int first, FileMatrix matrix, Optional<Loci> loci) {}

  /** The same with more notes. */
  public Table noting(List<String> more) {
    List<String> all = Stream.concat(notes.stream(), more.stream()).toList();
    return new Table(names, rows, columns, words, places, all, stored, metadata);
  }

  /** The same with other metadata. */
  public Table with(Metadata other) {
    return new Table(names, rows, columns, words, places, notes, stored, other);
  }

  /** A column's cells: numbers, however they are written, or {@link Words}. */
  public double[] cells(int column) {
    return words.values(columns.apply(column));
  }

  /** Where in the file a row is. */
  public String place(int row) {
    return places.apply(row);
  }

  /** A column as text. One that may hold labels has its numbers as they are written. */
  public List<String> texts(int column) {
    return Arrays.stream(columns.apply(column)).mapToObj(words::text).toList();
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
