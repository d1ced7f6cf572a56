package io.eknockoff.prepare;

import io.eknockoff.data.Target;
import io.eknockoff.data.Task;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** Builds a target of the kind that the user names, or that its values suggest. */
record TargetColumns(Table table, Names names, Roles roles, int[] rows, List<String> notes) {
  private static final int FEW_VALUES = 5; // as many as a scale of grades has
  private static final Pattern SEEN =
      Pattern.compile("(?i)1(:.*)?|t|true|y|yes|event|dead|died|death|deceased|failed|failure");
  private static final Pattern CENSORED =
      Pattern.compile("(?i)0(:.*)?|f|false|n|no|censored|censor|alive|living");
  private static final Pattern CENSORING =
      Pattern.compile("(?i)(is_?)?(right_?)?(censor(ed)?|alive|living|survived)|cnsr");
  private static final Pattern STATUS =
      Pattern.compile(
          "(?i)(.*[^a-z])?(vital_?)?(status|events?|cens|censor|censored|cnsr|dead|death|died|deceased|fustat|delta|observed)([^a-z].*)?");
  private static final Pattern DURATION =
      Pattern.compile(
          "(?i).*(time|days|weeks|months|years|duration|surv|follow|tenure).*|t|os|pfs|dfs|rfs|tte|aval|week");

  Target of(Variable variable) {
    String name = variable.name();
    RowRoles said = roles.rows();
    if (roles.task() == Task.ORDINAL && (variable.isText() || said.order() != null)) {
      return grades(variable, said.order());
    }
    boolean numeric =
        roles.logTarget()
            || said.event() != null
            || (roles.task() != null && roles.task() != Task.CLASSIFICATION);
    if (variable.isText() && numeric) {
      throw new InputException(
          "Target '%s' holds text such as '%s', so it cannot be treated as a number.",
          name, variable.levels().get(0));
    }
    Target target =
        said.event() != null
            ? survival(variable, said.event())
            : roles.task() == Task.COUNT ? counts(variable, said.exposure()) : plain(variable);
    if (target.isNumeric()
        && !numeric
        && Arrays.stream(variable.values()).distinct().limit(FEW_VALUES + 1).count()
            <= FEW_VALUES) {
      String note =
          "Target '%s' takes few values and is treated as a number; if they are codes, use --task classification, and if they are grades, --task ordinal.";
      notes.add(Text.format(note, name));
    }
    variable.codeNote().ifPresent(notes::add);
    if (said.event() == null) {
      noteSurvival(variable);
    }
    return target;
  }

  private void refuse(Variable variable, DoublePredicate wrong, String message) {
    for (int i : Indices.where(rows.length, row -> wrong.test(variable.values()[row]))) {
      throw new InputException(
          message, variable.name(), Text.plain(variable.values()[i]), table.place(rows[i]));
    }
  }

  private Target plain(Variable variable) {
    String name = variable.name();
    refuse(
        variable,
        value -> roles.logTarget() && value <= 0,
        "Target '%s' is %s in %s, which has no logarithm; to drop such rows, add --missing-target=%2$s.");
    double[] values = variable.values();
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
    return target;
  }

  private Target grades(Variable variable, @Nullable String order) {
    if (order == null) {
      throw new InputException(
          "Target '%s' holds the grades %s; give their order, lowest first, with --order.",
          variable.name(), Text.list(variable.levels()));
    }
    List<String> labels =
        variable.isText()
            ? variable.labels()
            : Arrays.stream(variable.values()).mapToObj(Text::plain).toList();
    List<String> listed =
        new Names(labels.stream().distinct().toList())
            .items(List.of(order)).stream()
                .map(
                    item ->
                        !variable.isText() && NumberUtils.isParsable(item)
                            ? Text.plain(Double.parseDouble(item))
                            : item)
                .toList();
    return Target.ordinal(variable.name(), labels, listed);
  }

  private Target counts(Variable variable, @Nullable String exposure) {
    refuse(
        variable,
        value -> value < 0 || value != Math.rint(value),
        "Target '%s' is %s in %s, which is no count; for a rate, give the count and name its --exposure.");
    return exposure == null
        ? Target.counts(variable.name(), variable.values())
        : Target.counts(
            variable.name(),
            variable.values(),
            new DesignColumns(table, names, roles)
                .amounts(exposure, "an exposure")
                .take(rows)
                .values());
  }

  private Target survival(Variable times, String event) {
    refuse(
        times,
        time -> time < 0,
        "Target '%s' is %s in %s, but a time to an event cannot be negative.");
    Variable status =
        Variable.of(table, names.one(event), Variable.Reading.CODES, Codes.of(roles)).take(rows);
    List<String> labels = status.labels();
    Set<String> values = new TreeSet<>(labels);
    boolean asInR = values.contains("2") && Set.of("1", "2").containsAll(values);
    if (!asInR
        && !values.stream()
            .allMatch(one -> SEEN.matcher(one).matches() || CENSORED.matcher(one).matches())) {
      throw new InputException(
          "Column '%s' holds %s, but must hold 1 where the event was seen and 0 where the time is censored (or 2 and 1, as in R).",
          status.name(), Text.list(List.copyOf(values)));
    }
    Predicate<String> marks = asInR ? "2"::equals : SEEN.asMatchPredicate();
    boolean[] seen = new boolean[rows.length];
    IntStream.range(0, seen.length).forEach(i -> seen[i] = marks.test(labels.get(i)));
    notes.add(
        Text.format(
            "The event was seen in the %d of %d rows where '%s' is %s; the other times are censored.%s",
            labels.stream().filter(marks).count(),
            rows.length,
            status.name(),
            values.stream().filter(marks).findFirst().orElse("1"),
            CENSORING.matcher(status.name()).matches()
                ? " Its name suggests the opposite; if so, swap its values."
                : ""));
    return Target.survival(times.name(), times.values(), seen);
  }

  /** A note if the target and another column look like a time and its status. */
  private void noteSurvival(Variable target) {
    boolean time = isTime(target);
    boolean status = STATUS.matcher(target.name()).matches() && isStatus(target);
    for (int j = 0; j < table.names().size() && (time || status); j++) {
      String name = table.names().get(j);
      if ((time ? STATUS : DURATION).matcher(name).matches() && !name.equals(target.name())) {
        Variable other = Variable.of(table, j, Variable.Reading.CODES, Codes.of(roles));
        if (time ? isStatus(other) : isTime(Variable.plain(name, table.cells(j)))) {
          notes.add(
              Text.format(
                  "'%s' and '%s' look like a time and whether its event was seen; if so, use --target %s --event %s, or features that only bear on the censoring may be selected.",
                  time ? target.name() : name,
                  time ? name : target.name(),
                  Text.quoted(time ? target.name() : name),
                  Text.quoted(time ? name : target.name())));
          return;
        }
      }
    }
  }

  private static boolean isTime(Variable variable) {
    return !variable.isText()
        && DURATION.matcher(variable.name()).matches()
        && Arrays.stream(variable.values()).noneMatch(value -> value < 0)
        && distinct(variable) > FEW_VALUES;
  }

  private static boolean isStatus(Variable variable) {
    return distinct(variable) == 2;
  }

  private static long distinct(Variable variable) {
    return Arrays.stream(variable.values())
        .filter(value -> !Double.isNaN(value))
        .distinct()
        .limit(FEW_VALUES + 1)
        .count();
  }
}
