package io.eknockoff.prepare;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Task;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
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
  private static final int FEW_VALUES = 5; // as many as a scale of grades has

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
        (gaps, places) -> {
          List<Variable> own = places.stream().map(targets::get).toList();
          List<String> notes = new ArrayList<>(table.notes());
          int[] rows = Indices.where(table.rows(), i -> !gaps.get(i));
          if (!gaps.isEmpty()) {
            notes.add(dropped(own.get(0).name(), gaps));
          }
          List<Target> ready = own.stream().map(y -> target(y.take(rows), rows, notes)).toList();
          Features x = new FeatureColumns(table, names, roles, rows, notes).build(columns, run);
          problems.add(new Problem(x, ready, places, notes));
        });
    return problems;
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

  private Target target(Variable variable, int[] rows, List<String> notes) {
    String name = variable.name();
    boolean numeric =
        roles.logTarget() || (roles.task() != null && roles.task() != Task.CLASSIFICATION);
    if (variable.isText() && numeric) {
      throw new InputException(
          "Target '%s' holds text such as '%s', so it cannot be treated as a number.",
          name, variable.levels().get(0));
    }
    double[] values = variable.values();
    for (int i = 0; i < values.length && roles.logTarget(); i++) {
      if (values[i] <= 0) {
        throw new InputException(
            "Target '%s' is %s in %s, which has no logarithm; to drop such rows, add --missing-target=%2$s.",
            name, Text.plain(values[i]), table.place(rows[i]));
      }
    }
    double[] y = roles.logTarget() ? Arrays.stream(values).map(Math::log).toArray() : values;
    Target target =
        variable.isText()
            ? Target.classes(name, variable.labels())
            : Task.read(roles.logTarget() ? Task.REGRESSION : roles.task(), name, y);
    if (target.family().outputs() > Target.MOST_CLASSES) {
      throw new InputException(
          "Target '%s' has %d different values, too many to be classes.",
          name, target.family().outputs());
    }
    if (target.isNumeric()
        && !numeric
        && Arrays.stream(values).distinct().limit(FEW_VALUES + 1).count() <= FEW_VALUES) {
      String note =
          "Target '%s' takes few values and is treated as a number; if they are codes, use --task classification.";
      notes.add(Text.format(note, name));
    }
    variable.codeNote().ifPresent(notes::add);
    return target;
  }
}
