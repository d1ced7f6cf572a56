package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.KnockoffCopy;
import io.eknockoff.command.Commands;
import io.eknockoff.command.OutputOptions;
import io.eknockoff.command.SamplerOptions;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.prepare.Problem;
import io.eknockoff.runtime.InputException;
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
    EKnockoff settings = samplers.apply(machine.apply(EKnockoff.withDefaults()));
    settings.forKnockoffs();
    output.check(Stream.concat(input.files().stream(), samplers.files()).toList());
    PrintWriter err = spec.commandLine().getErr();
    Problem problem;
    KnockoffCopy copy;
    try (Progress progress = Progress.on(err)) {
      EKnockoff heard = settings.withListener(progress);
      List<Problem> problems =
          machine.whileLoading(err, () -> input.load(targets, false, heard.run()));
      if (problems.size() > 1) {
        throw new InputException(
            "The targets are missing in different rows; name one, and leave the others out with --exclude.");
      }
      problem = problems.get(0);
      if (!problem.design().parts().isEmpty()) {
        throw new InputException(
            "Knockoffs are drawn for independent, equal rows, and cannot allow for %s; select with method loss can.",
            String.join(" or ", problem.design().parts()));
      }
      copy = samplers.withFiles(heard, problem.features()).knockoffs(problem.features());
    }
    Commands.note(spec, problem.notes());
    Commands.note(spec, copy.warnings());
    Commands.note(spec, CsvOutput.guarded(problem.features()));
    err.println(copy.check());
    output.write(spec, out -> CsvOutput.features(out, problem.features(), copy.rows()));
    return 0;
  }
}
