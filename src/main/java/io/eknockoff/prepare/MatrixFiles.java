package io.eknockoff.prepare;

import io.eknockoff.data.Features;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.io.Layout;
import io.eknockoff.io.Names;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * Reads a matrix that goes with the features, matching its columns to theirs by name. It reads what
 * {@link CsvOutput} wrote.
 */
@Internal
public final class MatrixFiles {
  private MatrixFiles() {}

  /** The file's rows, in the features' order. A category is one column of labels. */
  public static double[][] rows(Path file, Features features) {
    return rows(file, read(file, table -> features.rows()), features);
  }

  /** The features' part of a square table, whose rows are in the order of its columns. */
  public static double[][] square(Path file, Features features) {
    Table table = read(file, own -> own.names().size());
    int[] positions = positions(file, table, features);
    // A first column may hold the rows' names.
    int lead = table.names().size() - table.rows();
    if (lead < 0 || lead > 1 || Arrays.stream(positions).anyMatch(j -> j < lead)) {
      throw new InputException(
          "'%s' is not square: it has %d rows and %d columns.",
          file, table.rows(), table.names().size());
    }
    double[][] rows = new double[positions.length][];
    for (int j = 0; j < rows.length; j++) {
      Column column = features.columns().get(j);
      if (column.kind() == Column.Kind.LEVEL) {
        throw new InputException(
            "'%s' cannot describe '%s', which is a category.", file, column.name());
      }
      rows[j] =
          Indices.take(
              table.numbers(positions[j]), Arrays.stream(positions).map(k -> k - lead).toArray());
    }
    return Matrices.transpose(rows);
  }

  /**
   * Features from a file without a header are called by numbers, so a line too many is their
   * header.
   */
  static Table read(Path file, ToIntFunction<Table> rows) {
    Table table = TableFiles.read(file, ReadOptions.detect());
    boolean numbered = table.names().equals(Layout.numbered(table.names().size()));
    return numbered && table.rows() == rows.applyAsInt(table) + 1
        ? TableFiles.read(file, ReadOptions.withHeader())
        : table;
  }

  private static double[][] rows(Path file, Table table, Features features) {
    int[] positions = positions(file, table, features);
    double[][] columns = new double[positions.length][];
    for (int j = 0; j < columns.length; j++) {
      List<String> labels = features.columns().get(j).labels();
      columns[j] =
          labels.isEmpty()
              ? table.numbers(positions[j])
              : marks(file, table.texts(positions[j]), features, features.columns().get(j));
    }
    return Matrices.transpose(columns);
  }

  /** Where a category's cells have a column's level. A two-level one may also come as numbers. */
  private static double[] marks(Path file, List<String> cells, Features features, Column column) {
    Map<String, Double> marks = new HashMap<>();
    String on = column.labels().get(column.labels().size() - 1);
    features.columns().stream()
        .filter(level -> level.name().equals(column.name()))
        .flatMap(level -> level.labels().stream())
        .forEach(
            label ->
                Stream.of(label, CsvOutput.text(label))
                    .forEach(text -> marks.put(text, label.equals(on) ? 1.0 : 0)));
    for (String cell : cells) {
      if (!marks.containsKey(cell)
          && (column.labels().size() == 1 || !NumberUtils.isParsable(cell))) {
        throw new InputException(
            "'%s' holds '%s', which is no level of '%s'.", file, cell, column.name());
      }
    }
    return cells.stream()
        .mapToDouble(cell -> marks.computeIfAbsent(cell, Double::valueOf))
        .toArray();
  }

  private static int[] positions(Path file, Table table, Features features) {
    Names names = new Names(table.names());
    int[] positions = new int[features.columns().size()];
    for (int j = 0; j < positions.length; j++) {
      String name = features.columns().get(j).name();
      positions[j] =
          names.exact(CsvOutput.text(name)) < 0
              ? names.exact(name)
              : names.exact(CsvOutput.text(name));
      if (positions[j] < 0) {
        throw new InputException("'%s' has no column for feature '%s'.", file, name);
      }
    }
    return positions;
  }
}
