package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Columns that are no features, but along which rows may belong together; and how the caller would
 * declare that.
 *
 * @param identifiers by name, the columns whose values repeat
 * @param times by name, the columns that could order the rows
 * @param asClusters advice, with a place for a column's name
 * @param asTime likewise
 */
@Internal
public record Clues(
    Map<String, Partition> identifiers,
    Map<String, double[]> times,
    String asClusters,
    String asTime) {
  /** No columns, and the advice for a program. */
  public static final Clues NONE =
      new Clues(
          Map.of(),
          Map.of(),
          "give column %s to Target.withClusters",
          "give column %s to Target.withTimes");

  Clues take(int[] rows) {
    Map<String, Partition> groups = new LinkedHashMap<>();
    identifiers.forEach((name, all) -> groups.put(name, all.take(rows)));
    Map<String, double[]> orders = new LinkedHashMap<>();
    times.forEach((name, all) -> orders.put(name, Indices.take(all, rows)));
    return new Clues(groups, orders, asClusters, asTime);
  }
}
