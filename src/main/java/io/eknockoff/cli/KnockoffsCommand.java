package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.KnockoffCopy;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.io.Problem;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Writes a knockoff copy of a table. */
@Command(
    name = "knockoffs",
    description =
        "Write a knockoff copy of the features as CSV, and check that it is exchangeable with them.")
final class KnockoffsCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--target",
      paramLabel = "NAME",
      description = "A column that is no feature. Rows without a value for it are dropped.")
  private List<String> targets = new ArrayList<>();

  @Mixin private SamplerOptions samplers;
  @Mixin private InputOptions input;
  @Mixin private MachineOptions machine;
  @Mixin private OutputOptions output;

  @Override
  public Integer call() throws IOException {
    EKnockoff settings = samplers.apply(machine.apply(EKnockoff.withDefaults().with(Method.MX)));
    settings.settings().check();
    output.check(Stream.concat(input.files().stream(), samplers.files()).toList());
    PrintWriter err = spec.commandLine().getErr();
    Problem problem;
    KnockoffCopy copy;
    try (Progress progress = Progress.on(err)) {
      List<Problem> problems =
          machine.whileLoading(
              err, () -> input.load(targets, settings.withListener(progress).run()));
      if (problems.size() > 1) {
        throw new InputException(
            "The targets are missing in different rows; name one, and leave the others out with --exclude.");
      }
      problem = problems.get(0);
      copy =
          samplers
              .withFiles(settings, problem.features())
              .withListener(progress)
              .knockoffs(problem.features());
    }
    Stream.concat(problem.notes().stream(), copy.warnings().stream())
        .forEach(note -> err.println("note: " + Text.oneLine(note)));
    err.println(copy.check());
    output.write(spec, out -> CsvOutput.features(out, problem.features(), copy.rows()));
    return 0;
  }
}
