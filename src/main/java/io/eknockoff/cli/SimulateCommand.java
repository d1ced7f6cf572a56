package io.eknockoff.cli;

import io.eknockoff.command.OutputOptions;
import io.eknockoff.data.Features;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Simulation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Writes the paper's design. */
@Command(
    name = "simulate",
    description =
        "Write the paper's simulated design as CSV: features x1, x2, ... and the target y. The true features go to standard error.")
final class SimulateCommand implements Callable<Integer> {
  /** Where the true features lie. */
  enum Placement {
    FIRST,
    RANDOM
  }

  @Spec private CommandSpec spec;

  @Option(
      names = {"-n", "--rows"},
      paramLabel = "N",
      description = "The number of rows (default: 2000).")
  private int rows = 2000;

  @Option(
      names = {"-p", "--features"},
      paramLabel = "P",
      description = "The number of features (default: 200).")
  private int features = 200;

  @Option(
      names = "--signals",
      paramLabel = "K",
      description = "The number of true features (default: 30, or half of fewer than 50 features).")
  private @Nullable Integer signals;

  @Option(names = "--placement", paramLabel = "WHERE", description = "first (default) or random.")
  private String placement = "first";

  @Option(names = "--seed", paramLabel = "N", description = "The seed (default: 1).")
  private long seed = 1;

  @Mixin private OutputOptions output;

  @Override
  public Integer call() throws IOException {
    output.check(List.of());
    Run.seeded(seed)
        .requireMemory(8.0 * rows * features, "This table", "ask for fewer rows or features");
    int count = signals != null ? signals : features >= 50 ? Simulation.SIGNALS : features / 2;
    boolean first = Choices.of("--placement", placement, Placement.class) == Placement.FIRST;
    Simulation simulation = Simulation.paper(rows, features, count, first, seed);
    List<String> names = new ArrayList<>(Features.defaultNames(features));
    names.add("y");
    List<double[]> columns = new ArrayList<>(Arrays.asList(simulation.columns()));
    columns.add(simulation.response());
    output.write(spec, out -> CsvOutput.numbers(out, names, columns));
    List<String> truth = Indices.take(names, simulation.signals());
    spec.commandLine().getErr().println("True features: " + String.join(",", truth));
    return 0;
  }
}
