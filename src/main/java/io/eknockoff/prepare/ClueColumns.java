package io.eknockoff.prepare;

import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.rows.Clues;
import io.eknockoff.rows.Partition;
import io.eknockoff.runtime.Indices;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Collects the columns along which rows may belong together, although no flag says so. */
final class ClueColumns {
  private static final int MOST_TIMES = 16; // features called so; with more, they are measurements
  private static final int LEAST_LEVELS = 8; // a column with fewer values is no identifier
  private static final double REPEATED =
      0.9; // an identifier has at most so many values for each row
  private static final Pattern TIME =
      Pattern.compile("(?i)t|(.*[^a-z])?(time|timestamp|date|datetime|day|week|month|year|period)");

  private ClueColumns() {}

  /**
   * The clues in some rows.
   *
   * @param unused the columns that are no feature, target or part of the design
   * @param features the others that may be a time
   */
  static Clues of(Table table, int[] unused, int[] features, int[] rows, Codes codes) {
    Map<String, Partition> identifiers = new LinkedHashMap<>();
    Map<String, double[]> times = new LinkedHashMap<>();
    IntPredicate timely = j -> isTime(table.names().get(j));
    int[] named = Indices.first(Arrays.stream(features).filter(timely).toArray(), MOST_TIMES);
    for (int j : Indices.union(Indices.take(unused, Names.outer(unused.length)), named)) {
      Variable labels = Variable.of(table, j, Variable.Reading.LABELS, codes).take(rows);
      double[] cells = Indices.take(table.cells(j), rows);
      boolean numbers = Arrays.stream(cells).allMatch(Double::isFinite);
      if (timely.test(j) || labels.isDates()) {
        Optional<double[]> order = numbers ? Optional.of(cells) : Chronology.known(labels);
        order.ifPresent(values -> times.put(labels.name(), values));
      } else if (Arrays.stream(cells)
          .allMatch(cell -> Double.isNaN(cell) || cell == Math.rint(cell))) {
        groups(labels).ifPresent(groups -> identifiers.put(labels.name(), groups));
      }
    }
    return new Clues(identifiers, times, "add --cluster %s", "add --time %s");
  }

  /** No such name ends in a digit, which spares a million variants the pattern. */
  private static boolean isTime(String name) {
    return !Character.isDigit(name.charAt(name.length() - 1)) && TIME.matcher(name).matches();
  }

  /** A row without a value is a group of its own. */
  private static Optional<Partition> groups(Variable variable) {
    List<String> given = variable.labels();
    List<String> labels =
        Set.copyOf(given).size() == given.size() ? DesignColumns.stems(given) : given;
    List<Object> keys =
        IntStream.range(0, labels.size())
            .<Object>mapToObj(i -> labels.get(i).isEmpty() ? i : labels.get(i))
            .toList();
    return Optional.of(Partition.of(keys))
        .filter(
            groups -> groups.count() >= LEAST_LEVELS && groups.count() <= REPEATED * labels.size());
  }
}
