package io.eknockoff.cli;

import io.eknockoff.data.Task;
import io.eknockoff.prepare.RowRoles;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how the rows belong together, and what a target needs beside its column. */
final class RowOptions {
  @Option(
      names = "--event",
      paramLabel = "NAME",
      description =
          "The target is a time, and this column says whether its event was seen (1) or the time is censored (0).")
  private @Nullable String event;

  @Option(
      names = "--exposure",
      paramLabel = "NAME",
      description = "The target is a count, in proportion to this column, such as a duration.")
  private @Nullable String exposure;

  @Option(
      names = "--order",
      paramLabel = "A,B,C",
      description =
          "The target is a grade, and these are its values from the lowest to the highest.")
  private @Nullable String order;

  @Option(
      names = "--cluster",
      paramLabel = "NAME",
      description = "Rows with the same value belong together: a subject, a site, a family.")
  private @Nullable String cluster;

  @Option(
      names = "--time",
      paramLabel = "NAME",
      description = "Rows are a series in this order; with --cluster, one series to a cluster.")
  private @Nullable String time;

  @Option(
      names = "--kinship",
      paramLabel = "FILE",
      description =
          "Rows are relatives: a square matrix, or auto to estimate it from the features.")
  private @Nullable String kinship;

  @Option(names = "--weights", paramLabel = "NAME", description = "The rows' sampling weights.")
  private @Nullable String weights;

  @Option(
      names = "--environment",
      paramLabel = "NAME",
      description = "Select only what matters in every environment: at each value of this column.")
  private @Nullable String environment;

  @Option(
      names = "--at-least",
      paramLabel = "R",
      description = "With --environment: in at least so many of them.")
  private @Nullable Integer atLeast;

  RowRoles roles() {
    if (atLeast != null && environment == null) {
      throw new InputException("--at-least goes with --environment.");
    }
    if (atLeast != null) {
      Require.atLeast("--at-least", atLeast, 1);
    }
    return new RowRoles(
        cluster, time, kinship, weights, environment, atLeast, event, exposure, order);
  }

  /** The kind of target that was chosen, or that these flags imply; refuses a conflict. */
  @Nullable Task task(@Nullable Task chosen, boolean logTarget) {
    List<String> kinds = new ArrayList<>();
    Task implied = exposure != null ? Task.COUNT : order != null ? Task.ORDINAL : null;
    Stream.ofNullable(event).forEach(given -> kinds.add("--event"));
    Stream.ofNullable(exposure).forEach(given -> kinds.add("--exposure"));
    Stream.ofNullable(order).forEach(given -> kinds.add("--order"));
    if (chosen != null && chosen != implied) {
      kinds.add("--task " + Text.label(chosen));
    } else if (logTarget) {
      kinds.add("--log-target");
    }
    if (kinds.size() > 1) {
      throw new InputException(
          "%s and %s ask for different kinds of target.", kinds.get(0), kinds.get(1));
    }
    return implied == null ? chosen : implied;
  }
}
