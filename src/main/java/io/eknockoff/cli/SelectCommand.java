package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.io.Problem;
import io.eknockoff.report.CsvReport;
import io.eknockoff.report.JsonReport;
import io.eknockoff.report.Result;
import io.eknockoff.report.TextReport;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Backend;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Selects features from a file. */
@Command(name = "select", description = "Select the features that matter for one or more targets.")
final class SelectCommand implements Callable<Integer> {
  /** The forms of the result. */
  enum Format {
    TABLE,
    CSV,
    JSON
  }

  @Spec private CommandSpec spec;

  @Option(
      names = "--target",
      required = true,
      paramLabel = "NAME",
      description = "The column to explain; separate several by commas. None of them is a feature.")
  private List<String> targets = new ArrayList<>();

  @Mixin private RateOptions rates;
  @Mixin private MethodOptions methods;
  @Mixin private InputOptions input;

  @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), csv or json.")
  private String format = "table";

  @Mixin private OutputOptions output;

  @Override
  public Integer call() throws IOException {
    ErrorRate rate = rates.rate();
    Format chosen = Choices.of("--format", format, Format.class);
    EKnockoff settings = methods.apply(EKnockoff.withDefaults());
    settings.settings().method().rule(rate);
    output.check(Stream.concat(input.files().stream(), methods.files().stream()).toList());
    PrintWriter err = spec.commandLine().getErr();
    List<Result> results = new ArrayList<>();
    try (Progress progress = Progress.on(err)) {
      // The backend loads while the file is read.
      CompletableFuture<Void> backend = CompletableFuture.runAsync(Backend::load);
      List<Problem> problems = input.load(targets);
      backend.join();
      for (Problem problem : problems) {
        for (Evidence evidence :
            methods
                .withFiles(settings, problem.features())
                .withListener(progress)
                .analyze(problem.features(), problem.targets())) {
          results.add(new Result(evidence.select(rate), problem.notes()));
        }
      }
    }
    warn(err, results);
    output.write(
        spec,
        out -> {
          switch (chosen) {
            case TABLE -> TextReport.write(out, results);
            case CSV -> CsvReport.write(out, results);
            case JSON -> JsonReport.write(out, results);
          }
        });
    return 0;
  }

  /** Prints each warning once, with its target unless all targets share it. */
  private static void warn(PrintWriter err, List<Result> results) {
    Set<String> lines = new LinkedHashSet<>();
    for (Result result : results) {
      for (String warning : result.warnings()) {
        boolean shared = results.stream().allMatch(other -> other.warnings().contains(warning));
        lines.add(
            shared
                ? "note: " + warning
                : "note on " + result.selection().evidence().target() + ": " + warning);
      }
    }
    lines.forEach(line -> err.println(Text.oneLine(line)));
  }
}
