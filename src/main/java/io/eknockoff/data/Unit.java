package io.eknockoff.data;

import io.eknockoff.runtime.Internal;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * What one hypothesis is about: a numeric column, the levels of a category, or a group.
 *
 * @param members the names of the user's variables in it
 * @param columns their positions among the numeric columns
 * @param adjusted whether it is a covariate, which is in the model and never tested
 */
@Internal
public record Unit(String name, List<String> members, int[] columns, boolean adjusted)
    implements Serializable {
  /** Whether any of its columns passes a test. */
  public boolean has(IntPredicate test) {
    for (int column : columns) {
      if (test.test(column)) {
        return true;
      }
    }
    return false;
  }

  /** The units' names. */
  public static List<String> namesOf(List<Unit> units) {
    return units.stream().map(Unit::name).toList();
  }

  /** Where each unit starts among {@link #columnsOf}, and then where the last ends. */
  public static int[] starts(List<Unit> units) {
    int[] starts = new int[units.size() + 1];
    for (int u = 0; u < units.size(); u++) {
      starts[u + 1] = starts[u] + units.get(u).columns.length;
    }
    return starts;
  }

  /** The columns of the units, one unit after the other. */
  public static int[] columnsOf(List<Unit> units) {
    return units.stream().flatMapToInt(unit -> Arrays.stream(unit.columns)).toArray();
  }

  // A record's own are generated at their first use, which takes a fortieth of a short run.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Unit unit
        && name.equals(unit.name)
        && members.equals(unit.members)
        && Arrays.equals(columns, unit.columns)
        && adjusted == unit.adjusted;
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }
}
