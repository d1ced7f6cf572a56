package io.eknockoff.prepare;

import io.eknockoff.io.Layout;
import io.eknockoff.io.Names;
import io.eknockoff.io.Numbers;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Reads a square kinship matrix. If its header names the samples, they are matched to a column of
 * the table; otherwise it must be in the table's order, as GEMMA and PLINK write it.
 */
final class KinshipFile {
  private KinshipFile() {}

  /** The part that belongs to some of a table's rows. */
  static double[][] read(Path file, Table table, int[] rows, List<String> notes) {
    Table matrix = open(file);
    int size = matrix.rows();
    int width = width(matrix);
    // The first column may hold the rows' names, or else the last.
    int spare = width - size;
    if (spare < 0 || spare > 1) {
      throw new InputException(
          "The kinship '%s' is not square: it has %d rows and %d columns.", file, size, width);
    }
    int lead = matrix.texts(width - 1).stream().anyMatch(Numbers::isNumber) ? spare : 0;
    List<String> header = matrix.names().subList(lead, lead + size);
    boolean unnamed = matrix.names().equals(Layout.numbered(matrix.names().size()));
    List<String> samples =
        spare == 1 ? keys(matrix.texts(lead == 1 ? 0 : size)) : unnamed ? List.of() : keys(header);
    if (spare == 1
        && !unnamed
        && !samples.equals(keys(header))
        && Set.copyOf(samples).equals(Set.copyOf(keys(header)))) {
      throw new InputException(
          "The kinship '%s' lists its rows in another order than its columns.", file);
    }
    // R and pandas number the rows of a matrix that has no names.
    boolean counted =
        IntStream.range(0, 2)
            .anyMatch(
                first ->
                    samples.equals(
                        IntStream.range(first, first + size).mapToObj(Integer::toString).toList()));
    Optional<int[]> named =
        counted && size == table.rows()
            ? Optional.empty()
            : byName(file, samples, table, rows, notes);
    int[] places = named.orElseGet(() -> byOrder(file, size, table, rows, notes));
    try {
      return Arrays.stream(places)
          .mapToObj(j -> Indices.take(matrix.numbers(lead + j), places))
          .toArray(double[][]::new);
    } catch (InputException e) {
      throw new InputException("In the kinship '%s': %s", file, String.valueOf(e.getMessage()));
    }
  }

  /** A stray word makes a first line look like a header, but one of fractions names no rows. */
  private static Table open(Path file) {
    Table matrix = MatrixFiles.read(file, KinshipFile::width);
    Set<String> firsts = Set.copyOf(keys(matrix.texts(0)));
    boolean values =
        width(matrix) > matrix.rows()
            && matrix.names().stream()
                .anyMatch(name -> Numbers.isNumber(name) && name.contains("."))
            && !firsts.containsAll(keys(matrix.names().subList(1, width(matrix))));
    return values ? TableFiles.read(file, ReadOptions.withoutHeader()) : matrix;
  }

  /** The number of columns, without the empty one after a separator that ends each line. */
  private static int width(Table matrix) {
    int last = matrix.names().size() - 1;
    return last > 0 && matrix.texts(last).stream().allMatch(String::isEmpty) ? last : last + 1;
  }

  private static List<String> keys(List<String> texts) {
    return Identifiers.comparable(texts);
  }

  /** Each row's place by the column that holds most of the samples; empty if none holds half. */
  private static Optional<int[]> byName(
      Path file, List<String> samples, Table table, int[] rows, List<String> notes) {
    Map<String, Integer> places = new HashMap<>();
    for (String sample : samples) {
      if (places.put(sample, places.size()) != null) {
        throw new InputException("The kinship '%s' names '%s' twice.", file, sample);
      }
    }
    int best = -1;
    long most = Math.min(samples.size(), rows.length) / 2;
    for (int j : Names.outer(samples.isEmpty() ? 0 : table.names().size())) {
      long matched =
          keys(Indices.take(table.texts(j), rows)).stream()
              .filter(places::containsKey)
              .distinct()
              .count();
      best = matched > most ? j : best;
      most = Math.max(most, matched);
    }
    if (best < 0) {
      return Optional.empty();
    }
    List<String> own = keys(Indices.take(table.texts(best), rows));
    List<String> absent = own.stream().filter(key -> !places.containsKey(key)).distinct().toList();
    if (!absent.isEmpty()) {
      throw new InputException(
          "The kinship '%s' lacks these values of '%s': %s.",
          file, table.names().get(best), Text.list(absent));
    }
    notes.add(Text.format("The kinship is matched to the rows by '%s'.", table.names().get(best)));
    return Optional.of(own.stream().mapToInt(key -> places.getOrDefault(key, 0)).toArray());
  }

  private static int[] byOrder(Path file, int size, Table table, int[] rows, List<String> notes) {
    if (size != table.rows() && size != rows.length) {
      throw new InputException(
          "The kinship '%s' names no samples of the table, and its %d rows are not the table's %d.",
          file, size, table.rows());
    }
    notes.add("The kinship names no samples of the table, so its rows are matched by their order.");
    return size == table.rows() ? rows : Indices.range(size);
  }
}
