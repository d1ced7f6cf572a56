package io.eknockoff.data;

import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.store.Overlay;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Features that mark the gaps which some variables share. They stand after a table's own. */
@Internal
public final class Marks {
  private Marks() {}

  /** What to call the mark of a variable's gaps: a name that the table does not have. */
  public static String name(Features table, String variable) {
    String name = variable + " is missing";
    while (table.has(name)) {
      name += "'";
    }
    return name;
  }

  /** The table with a mark for each list of variables, under a name that is not taken. */
  public static Features added(Features table, Map<String, List<String>> variables) {
    List<Column> described = new ArrayList<>(table.columns());
    List<Unit> all = new ArrayList<>(table.units());
    Map<Integer, float[]> values = new HashMap<>();
    variables.forEach(
        (name, own) -> {
          double[] raw = new double[table.rows()];
          table.gaps().getOrDefault(own.get(0), new BitSet()).stream().forEach(i -> raw[i] = 1);
          Column column = Column.describe(name, raw, List.of());
          values.put(described.size(), column.standardise(raw));
          all.add(new Unit(name, own, new int[] {described.size()}, false));
          described.add(column);
        });
    return new Features(
        List.copyOf(described), Overlay.of(table.store(), values), List.copyOf(all));
  }

  /** The marks that a table tests. */
  public static List<Unit> of(Features table) {
    List<Unit> all = table.tested();
    int first = all.size();
    while (first > 0 && isMark(table, all.get(first - 1))) {
      first--;
    }
    return all.subList(first, all.size());
  }

  /** For a mark, the columns of its variables that are in no group; else none. */
  public static int[] columnsUnder(Features table, Unit unit) {
    return isMark(table, unit) ? Unit.columnsOf(table.named(unit.members())) : new int[0];
  }

  private static boolean isMark(Features table, Unit unit) {
    return !unit.members().isEmpty()
        && !unit.members().get(0).equals(table.columns().get(unit.columns()[0]).name());
  }
}
