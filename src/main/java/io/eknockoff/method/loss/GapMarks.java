package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Marks;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A table with a further feature for each pattern of gaps, which says whether a value was missing.
 * Variables that are missing in the very same rows share one.
 *
 * @param owners for each such feature, the table's units that have those gaps
 * @param byVariable the feature that marks a variable's gaps
 */
record GapMarks(
    Features features,
    Map<String, List<String>> owners,
    Map<String, String> byVariable,
    List<String> notes) {
  /** The fewest rows on either side; fewer cannot reach any usual level. */
  static final int LEAST_ROWS = 5;

  private static final int MEMORY_SHARE = 4; // of the heap, which the marks may take

  static GapMarks of(Features table, Run run) {
    int n = table.rows();
    Map<BitSet, List<String>> patterns = new LinkedHashMap<>();
    table
        .gaps()
        .forEach(
            (name, rows) -> {
              if (Math.min(rows.cardinality(), n - rows.cardinality()) >= LEAST_ROWS) {
                patterns.computeIfAbsent(rows, key -> new ArrayList<>()).add(name);
              }
            });
    if (patterns.isEmpty()) {
      return new GapMarks(table, Map.of(), Map.of(), List.of());
    }
    Map<String, Unit> units = new HashMap<>();
    table.units().forEach(unit -> unit.members().forEach(member -> units.put(member, unit)));
    Map<BitSet, String> told = told(table, patterns.keySet(), run);
    Map<String, String> byVariable = new HashMap<>();
    Map<String, List<String>> owners = new LinkedHashMap<>();
    Map<String, List<String>> marks = new LinkedHashMap<>();
    List<String> covariates = new ArrayList<>();
    List<String> left = new ArrayList<>();
    long most = run.memory() / MEMORY_SHARE / Float.BYTES / n;
    for (BitSet rows :
        patterns.keySet().stream()
            .sorted(Comparator.comparingInt(one -> -one.cardinality()))
            .toList()) {
      List<String> variables = patterns.getOrDefault(rows, List.of());
      List<Unit> own = variables.stream().map(units::get).distinct().toList();
      String name = told.getOrDefault(rows, Marks.name(table, variables.get(0)));
      variables.forEach(variable -> byVariable.put(variable, name));
      if (!told.containsKey(rows) && marks.size() >= most) {
        left.addAll(variables);
      } else if (!told.containsKey(rows)) {
        marks.put(name, variables);
        if (own.stream().anyMatch(Unit::adjusted)) {
          covariates.add(name);
        } else {
          owners.put(name, Unit.namesOf(own));
        }
      }
    }
    return new GapMarks(
        Marks.added(table, marks).withAdjusted(covariates),
        owners,
        byVariable,
        Text.naming(
            "For lack of memory, whether a value is missing is not tested in the columns with the fewest gaps",
            left));
  }

  /** The patterns that a column of the table marks already, as "has a garage" does its year's. */
  private static Map<BitSet, String> told(Features table, Set<BitSet> patterns, Run run) {
    ColumnStore x = table.store();
    SortedMap<Integer, BitSet> found = Collections.synchronizedSortedMap(new TreeMap<>());
    x.forEach(
        j -> table.columns().get(j).kind() != Column.Kind.NUMERIC && !x.isGenotype(j),
        run,
        (values, j) -> {
          BitSet on = new BitSet();
          Arrays.stream(Indices.where(values.length, i -> values[i] > 0)).forEach(on::set);
          if (!patterns.contains(on)) {
            on.flip(0, values.length);
          }
          if (patterns.contains(on)) {
            found.put(j, on);
          }
        });
    Map<BitSet, String> told = new HashMap<>();
    found.forEach((j, rows) -> told.putIfAbsent(rows, table.owner(j).map(Unit::name).orElse("")));
    return told;
  }
}
