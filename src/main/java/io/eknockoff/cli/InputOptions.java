package io.eknockoff.cli;

import io.eknockoff.data.Task;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.prepare.Problem;
import io.eknockoff.prepare.Roles;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say what each column of the data is for. */
final class InputOptions {

  @Option(
      names = "--features",
      paramLabel = "NAME",
      description =
          "The only columns to use; with --model, in the order of its inputs. Wherever columns are named: names, numbers, ranges (1-5) or patterns ('gene*'), separated by commas.")
  private List<String> features = new ArrayList<>();

  @Option(names = "--exclude", paramLabel = "NAME", description = "Columns to leave out.")
  private List<String> excluded = new ArrayList<>();

  @Option(
      names = "--adjust",
      paramLabel = "NAME",
      description = "Covariates: in every model, and never tested.")
  private List<String> adjusted = new ArrayList<>();

  @Option(
      names = "--group",
      paramLabel = "GROUP=NAME",
      description = "Columns to test as one; repeat it for more groups.")
  private List<String> groups = new ArrayList<>();

  @Option(
      names = "--groups",
      paramLabel = "FILE",
      description = "Groups as a table with a header and two columns: feature, then group.")
  private @Nullable Path groupFile;

  @Option(
      names = "--categorical",
      paramLabel = "NAME",
      description = "Columns whose values are labels, even if they are numbers.")
  private List<String> categorical = new ArrayList<>();

  @Option(
      names = "--keep",
      paramLabel = "NAME",
      description = "Columns to use although they look like identifiers or dates.")
  private List<String> kept = new ArrayList<>();

  @Option(
      names = "--task",
      paramLabel = "TASK",
      description =
          "regression, classification, count or ordinal (default: classification for text or two values).")
  private @Nullable String task;

  @Option(names = "--log-target", description = "Explain the target's natural logarithm.")
  private boolean logTarget;

  @Option(
      names = "--missing",
      paramLabel = "VALUE",
      description = "A further spelling of a missing value, such as -999.")
  private List<String> missing = new ArrayList<>();

  @Option(
      names = "--missing-target",
      paramLabel = "VALUE",
      description = "The same, for the targets alone.")
  private List<String> missingTarget = new ArrayList<>();

  @Option(
      names = "--not-missing",
      paramLabel = "VALUE",
      description = "A spelling that is a real value, such as NA for North America.")
  private List<String> notMissing = new ArrayList<>();

  @Option(names = "--strict", description = "Refuse missing values, and neither drop nor impute.")
  private boolean strict;

  @Mixin private RowOptions rows;
  @Mixin private FileOptions source;

  /** Checks the flags, and returns the files that will be read. */
  List<Path> files() {
    task();
    return Stream.of(
            source.files().stream(),
            Stream.ofNullable(groupFile),
            rows.roles().kinshipFile().stream())
        .flatMap(Function.identity())
        .toList();
  }

  private @Nullable Task task() {
    Task chosen = task == null ? null : Choices.of("--task", task, Task.class);
    if (logTarget && chosen != null && chosen != Task.REGRESSION) {
      throw new InputException("--log-target does not apply to %s.", Text.label(chosen));
    }
    return rows.task(chosen, logTarget);
  }

  List<Problem> load(List<String> targets, boolean listedOrder, Run run) {
    Roles roles =
        new Roles(
            targets,
            features,
            excluded,
            adjusted,
            categorical,
            kept,
            groups(),
            Set.copyOf(missing),
            Set.copyOf(missingTarget),
            Set.copyOf(notMissing),
            task(),
            rows.roles(),
            logTarget,
            strict,
            listedOrder);
    return source.load(roles, run);
  }

  private Map<String, List<String>> groups() {
    Map<String, List<String>> all = new LinkedHashMap<>();
    for (String group : groups) {
      int sign = group.indexOf('=');
      if (sign < 1) {
        throw new InputException(
            "--group needs a name and its members, as in size=height,weight, not '%s'.", group);
      }
      all.computeIfAbsent(group.substring(0, sign), name -> new ArrayList<>())
          .add(group.substring(sign + 1));
    }
    if (groupFile != null) {
      Table table = TableFiles.read(groupFile, ReadOptions.withHeader());
      if (table.names().size() != 2) {
        throw new InputException(
            "'%s' must have two columns, feature and group, not %d.",
            groupFile, table.names().size());
      }
      if (table.texts(1).contains(table.names().get(1))) {
        throw new InputException("'%s' needs a header line, such as feature,group.", groupFile);
      }
      List<String> members = table.texts(0);
      List<String> names = table.texts(1);
      for (int i : Indices.where(table.rows(), row -> !names.get(row).isEmpty())) {
        all.computeIfAbsent(names.get(i), name -> new ArrayList<>()).add(members.get(i));
      }
    }
    return all;
  }
}
