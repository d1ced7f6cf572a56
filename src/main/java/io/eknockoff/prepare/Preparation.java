package io.eknockoff.prepare;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Task;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.io.plink.Plink;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Turns a table into features and targets, and says everything that it assumed, set aside or filled
 * in.
 */
@Internal
public record Preparation(Table table, Roles roles, Names names, BitSet unmatched) {

  private static final int NAMED = 3; // rows that are dropped, which are enough to look at

  /** One problem for each set of targets that have values in the same rows. */
  public static List<Problem> of(Table table, Roles roles, Run run) {
    return of(table, roles, new BitSet(), run);
  }

  /** The same without some rows, which a second file lacks. */
  static List<Problem> of(Table table, Roles roles, BitSet unmatched, Run run) {
    Names names = new Names(table.names());
    List<String> named =
        Stream.of(roles.targets(), roles.rows().columns(), roles.excluded(), roles.others())
            .flatMap(List::stream)
            .toList();
    return new Preparation(table.noting(names.respelt(named)), roles, names, unmatched)
        .problems(run);
  }

  private Variable target(int column) {
    boolean status =
        roles.rows().event() == null
            && (roles.task() == null || roles.task() == Task.CLASSIFICATION);
    return Variable.of(
        table,
        column,
        ArrayUtils.contains(names.all(roles.categorical()), column)
            ? Variable.Reading.LABELS
            : Variable.Reading.NUMBERS,
        Codes.of(roles).with(roles.missingTarget()).with(Plink.missing(table, column, status)));
  }

  private List<Problem> problems(Run run) {
    List<Variable> targets =
        Arrays.stream(names.all(roles.targets())).mapToObj(this::target).toList();
    Map<BitSet, List<Integer>> byGaps =
        new LinkedHashMap<>(targets.isEmpty() ? Map.of(new BitSet(), List.of()) : Map.of());
    for (int t = 0; t < targets.size(); t++) {
      byGaps.computeIfAbsent(targets.get(t).gaps(), gaps -> new ArrayList<>()).add(t);
    }

    List<Problem> problems = new ArrayList<>();
    byGaps.forEach(
        (gaps, places) ->
            problems.add(problem(places.stream().map(targets::get).toList(), places, gaps, run)));
    return problems;
  }

  private Problem problem(List<Variable> targets, List<Integer> places, BitSet gaps, Run run) {
    List<String> notes = new ArrayList<>(table.notes());
    BitSet dropped = (BitSet) gaps.clone();
    dropped.or(unmatched);
    if (!dropped.isEmpty()) {
      notes.addAll(dropped(targets, dropped));
    }
    int[] taken = taken();
    DesignColumns said = new DesignColumns(table, names, roles);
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
                table, Indices.minus(others, features), features, rows, Codes.of(roles)));
    return new Problem(
        x,
        bare.stream().map(y -> y.with(y.family(), design)).toList(),
        design,
        places,
        notes,
        table.stored().flatMap(Table.Stored::loci),
        table.metadata().descriptions(),
        new Particulars(
            roles.rows(), roles.logTarget(), dropped.cardinality(), table.metadata().levels()));
  }

  /** The targets' columns and the design's, but for those of the design that are covariates too. */
  private int[] taken() {
    int[] targets = names.all(roles.targets());
    int[] design = roles.rows().columns().stream().mapToInt(names::one).toArray();
    for (int j : Indices.shared(design, targets)) {
      throw new InputException(
          "Column '%s' cannot be a target and also describe the rows.", table.names().get(j));
    }
    return Indices.union(targets, Indices.minus(design, roles.covariates(names)));
  }

  /** A row that a second file lacks has its note already. */
  private List<String> dropped(List<Variable> targets, BitSet all) {
    int own = all.cardinality() - unmatched.cardinality();
    if (own == 0 && roles.strict()) {
      throw new InputException(
          "The target file has nothing for %s, and --strict forbids missing values.",
          table.place(all.nextSetBit(0)));
    }
    if (own == 0) {
      return List.of();
    }
    Variable target = targets.get(0);
    if (all.cardinality() == table.rows()) {
      throw new InputException(
          "Target '%s' has no value in any row%s.", target.name(), target.coded());
    }
    FeatureColumns.refuseIfStrict(roles, target.name(), table.place(all.nextSetBit(0)));
    List<String> codes =
        targets.stream().flatMap(one -> one.lacking().stream()).distinct().toList();
    boolean status =
        codes.contains("0")
            && !roles.missing().contains("0")
            && !roles.missingTarget().contains("0");
    return List.of(
        Text.format(
            "%d of %d rows have no value for the target%s and are dropped: %s.%s",
            own,
            table.rows(),
            Variable.coded(codes),
            Text.list(
                all.stream().filter(i -> !unmatched.get(i)).mapToObj(table::place).toList(), NAMED),
            status
                ? " PLINK has 0 for missing among controls (1) and cases (2); if these are scores, give --task regression."
                : ""));
  }
}
