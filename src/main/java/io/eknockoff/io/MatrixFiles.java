package io.eknockoff.io;

import io.eknockoff.data.Column;
import io.eknockoff.data.Features;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Dense;
import java.nio.file.Path;
import java.util.Arrays;

/** Reads a matrix that goes with the features, matching its columns to theirs by name. */
@Internal
public final class MatrixFiles {
  private MatrixFiles() {}

  /** The file's rows, with the features' columns in their order. */
  public static double[][] rows(Path file, Features features) {
    Table table = TableFiles.read(file, ReadOptions.detect());
    return rows(table, positions(file, table, features));
  }

  /** The features' part of a square table, whose rows are in the order of its columns. */
  public static double[][] square(Path file, Features features) {
    Table table = TableFiles.read(file, ReadOptions.detect());
    int[] positions = positions(file, table, features);
    // A first column may hold the rows' names.
    int lead = table.names().size() - table.rows();
    if (lead < 0 || lead > 1 || Arrays.stream(positions).anyMatch(j -> j < lead)) {
      throw new InputException(
          "'%s' is not square: it has %d rows and %d columns.",
          file, table.rows(), table.names().size());
    }
    double[][] rows = rows(table, positions);
    return Arrays.stream(positions).mapToObj(j -> rows[j - lead]).toArray(double[][]::new);
  }

  private static double[][] rows(Table table, int[] positions) {
    return Dense.transpose(
        Arrays.stream(positions).mapToObj(table::numbers).toArray(double[][]::new));
  }

  private static int[] positions(Path file, Table table, Features features) {
    return features.columns().stream()
        .mapToInt(
            column -> {
              if (column.kind() == Column.Kind.LEVEL) {
                throw new InputException(
                    "'%s' cannot describe '%s', which is a category.", file, column.name());
              }
              int position = table.names().indexOf(column.name());
              if (position < 0) {
                throw new InputException(
                    "'%s' has no column for feature '%s'.", file, column.name());
              }
              return position;
            })
        .toArray();
  }
}
