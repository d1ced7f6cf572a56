package io.eknockoff.prepare;

import io.eknockoff.io.Layout;
import io.eknockoff.io.Table;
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
    Table matrix = MatrixFiles.read(file, own -> own.names().size());
    int size = matrix.rows();
    // A first column may hold the rows' names.
    int lead = matrix.names().size() - size;
    if (lead < 0 || lead > 1) {
      throw new InputException(
          "The kinship '%s' is not square: it has %d rows and %d columns.",
          file, size, matrix.names().size());
    }
    List<String> header = matrix.names().subList(lead, lead + size);
    boolean unnamed = matrix.names().equals(Layout.numbered(size + lead));
    List<String> samples = lead == 1 ? keys(matrix.texts(0)) : unnamed ? List.of() : keys(header);
    if (lead == 1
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
    return Arrays.stream(places)
        .mapToObj(j -> Indices.take(matrix.numbers(lead + j), places))
        .toArray(double[][]::new);
  }

  private static List<String> keys(List<String> texts) {
    return texts.stream().map(text -> Reshaping.key(text.replaceFirst("^#", ""))).toList();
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
    for (int j : ClueColumns.outer(samples.isEmpty() ? 0 : table.names().size())) {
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
