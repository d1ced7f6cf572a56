package io.eknockoff.prepare;

import io.eknockoff.data.Task;
import io.eknockoff.runtime.Internal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about a table's columns. Each list holds comma-separated names, numbers, ranges
 * or patterns.
 *
 * @param features the only columns to use; empty for all
 * @param kept columns that are features although they look like identifiers or dates
 * @param groups the members of each group, by its name
 * @param missing further spellings of a missing value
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
    @Nullable Task task,
    RowRoles rows,
    boolean logTarget,
    boolean strict,
    boolean listedOrder) {}
