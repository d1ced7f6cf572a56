package io.eknockoff.prepare;

import io.eknockoff.data.Task;
import io.eknockoff.io.Names;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about a table's columns. Each list holds comma-separated names, numbers, ranges
 * or patterns.
 *
 * @param features the only columns to use; empty for all
 * @param kept columns that are features although they look like identifiers or dates
 * @param groups the members of each group, by its name
 * @param missing further spellings of a missing value
 * @param notMissing spellings that are values, although they usually mean missing
 * @param listedOrder whether features keep the order in which they are listed, not the table's
 * @param task the kind of the targets; null to detect it
 */
@Internal
public record Roles(
    List<String> targets,
    List<String> features,
    List<String> excluded,
    List<String> adjusted,
    List<String> categorical,
    List<String> kept,
    Map<String, List<String>> groups,
    Set<String> missing,
    Set<String> missingTarget,
    Set<String> notMissing,
    @Nullable Task task,
    RowRoles rows,
    boolean logTarget,
    boolean strict,
    boolean listedOrder) {
  /** The lists that name columns beside the targets and the design. */
  List<String> others() {
    return Stream.of(
            features,
            adjusted,
            categorical,
            kept,
            groups.values().stream().flatMap(List::stream).toList())
        .flatMap(List::stream)
        .toList();
  }

  /** The covariates. A pattern passes over the targets and the columns that describe the rows. */
  int[] covariates(Names names) {
    int[] special = Indices.union(names.all(targets), names.all(rows.columns()));
    return names.items(adjusted).stream()
        .flatMapToInt(
            item ->
                Arrays.stream(names.all(List.of(item)))
                    .filter(j -> !names.isPattern(item) || !ArrayUtils.contains(special, j)))
        .distinct()
        .toArray();
  }

  /** What a reader should know of them, given the names of any identifier. */
  public ReadOptions.Wanted wanted(@Nullable String id, boolean inRows) {
    Stream<String> design =
        Stream.of(id, rows.cluster(), rows.environment()).filter(Objects::nonNull);
    return new ReadOptions.Wanted(
        targets, Stream.concat(design, categorical.stream()).toList(), inRows);
  }

  /** The same with other lists of targets. */
  Roles with(List<String> otherTargets) {
    return new Roles(
        otherTargets,
        features,
        excluded,
        adjusted,
        categorical,
        kept,
        groups,
        missing,
        missingTarget,
        notMissing,
        task,
        rows,
        logTarget,
        strict,
        listedOrder);
  }
}
