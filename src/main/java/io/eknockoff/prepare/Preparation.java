package io.eknockoff.prepare;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.NameIndex;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Turns a table into features and targets, and says everything that it assumed, set aside or filled
 * in.
 */
@Internal
public record Preparation(Table table, Roles roles, Names names) {

  /** One problem for each set of targets that have values in the same rows. */
  public static List<Problem> of(Table table, Roles roles, Run run) {
    return new Preparation(table, roles, new Names(table.names())).problems(run);
  }

  private List<Problem> problems(Run run) {
    int[] columns = names.all(roles.targets());
    int[] asText = names.all(roles.categorical());
    Set<String> missing = new HashSet<>(roles.missing());
    missing.addAll(roles.missingTarget());
    IntFunction<Variable> typed =
        j -> Variable.of(table, j, ArrayUtils.contains(asText, j), missing);
    List<Variable> targets = Arrays.stream(columns).mapToObj(typed).toList();
    Map<BitSet, List<Integer>> byGaps =
        new LinkedHashMap<>(targets.isEmpty() ? Map.of(new BitSet(), List.of()) : Map.of());
    for (int t = 0; t < targets.size(); t++) {
      byGaps.computeIfAbsent(targets.get(t).gaps(), gaps -> new ArrayList<>()).add(t);
    }
    refuseTotals();
    List<Problem> problems = new ArrayList<>();
    byGaps.forEach(
        (gaps, places) ->
            problems.add(problem(places.stream().map(targets::get).toList(), places, gaps, run)));
    return problems;
  }

  private Problem problem(List<Variable> targets, List<Integer> places, BitSet gaps, Run run) {
    List<String> notes = new ArrayList<>(table.notes());
    if (!gaps.isEmpty()) {
      notes.add(dropped(targets.get(0).name(), gaps));
    }
    int[] taken = taken();
    DesignColumns said = new DesignColumns(table, names, roles);
    BitSet dropped = (BitSet) gaps.clone();
    said.drop(dropped, notes);
    int[] rows = Indices.where(table.rows(), i -> !dropped.get(i));
    TargetColumns kinds = new TargetColumns(table, names, roles, rows, notes);
    List<Target> bare = targets.stream().map(y -> kinds.of(y.take(rows))).toList();
    RowDesign declared =
        said.design(targets.isEmpty() ? "planted" : targets.get(0).name(), rows, notes);
    Features x = new FeatureColumns(table, names, roles, rows, notes).build(taken, run);
    NameIndex used = new NameIndex(x.columns().stream().map(Column::name).toList());
    int[] others = Indices.minus(Indices.range(table.names().size()), taken);
    int[] features =
        Arrays.stream(others).filter(j -> used.find(table.names().get(j)) >= 0).toArray();
    RowDesign design =
        declared.with(
            ClueColumns.of(
                table, Indices.minus(others, features), features, rows, roles.missing()));
    return new Problem(
        x,
        bare.stream().map(y -> y.with(y.family(), design)).toList(),
        design,
        places,
        notes,
        table.stored().flatMap(Table.Stored::loci));
  }

  /** The targets' columns and the design's, but for those of the design that are covariates too. */
  private int[] taken() {
    int[] targets = names.all(roles.targets());
    int[] design = roles.rows().columns().stream().mapToInt(names::one).toArray();
    for (int j : Indices.shared(design, targets)) {
      throw new InputException(
          "Column '%s' cannot be a target and also describe the rows.", table.names().get(j));
    }
    return Indices.union(targets, Indices.minus(design, names.all(roles.adjusted())));
  }

  private String dropped(String target, BitSet gaps) {
    if (gaps.cardinality() == table.rows()) {
      throw new InputException("Target '%s' has no value in any row.", target);
    }
    FeatureColumns.refuseIfStrict(roles, target, table.place(gaps.nextSetBit(0)));
    String note = "%d of %d rows have no value for the target and are dropped.";
    return Text.format(note, gaps.cardinality(), table.rows());
  }

  private void refuseTotals() {
    String last = table.words().text(table.cells(0)[table.rows() - 1]);
    if (last.matches("(?i)(grand )?(totals?|sum|mean|average):?")
        && Collections.frequency(table.texts(0), last) == 1) {
      throw new InputException(
          "The last row, %s, starts with '%s' and seems to be a summary; remove it.",
          table.place(table.rows() - 1), last);
    }
  }
}
