package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Selection;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.io.Limits;
import io.eknockoff.io.WholeFile;
import io.eknockoff.prepare.Problem;
import io.eknockoff.report.CallerReport;
import io.eknockoff.report.Effect;
import io.eknockoff.report.Effects;
import io.eknockoff.report.HtmlReport;
import io.eknockoff.report.Legend;
import io.eknockoff.report.Origin;
import io.eknockoff.report.Result;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Backend;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Selects features from a file. */
@Command(name = "select", description = "Select the features that matter for one or more targets.")
final class SelectCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--target",
      required = true,
      paramLabel = "NAME",
      description = "The column to explain; separate several by commas. None of them is a feature.")
  private List<String> targets = new ArrayList<>();

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write a self-contained web page that explains the result.")
  private @Nullable Path report;

  @Mixin private AnalysisOptions analysis;

  private @Nullable Origin caller;

  /** From now on the result is written for the Python or R package. */
  void answerTo(Origin origin) {
    caller = origin;
  }

  @Override
  public Integer call() throws IOException {
    ErrorRate rate = analysis.check(Stream.ofNullable(report).toList());
    PrintWriter err = spec.commandLine().getErr();
    SortedMap<Integer, Result> byPlace = new TreeMap<>();
    Progress progress = Progress.on(err);
    try (progress) {
      for (Problem problem : analysis.load(targets, progress)) {
        EKnockoff settings = analysis.settings(problem.features(), progress);
        if (problem.features().store().isInFile() && analysis.isUsual()) {
          progress.expectPasses(problem.targets().size());
        }
        List<Evidence> found = analyze(settings, problem);
        for (int t = 0; t < found.size(); t++) {
          Selection selection = found.get(t).select(rate);
          Dataset data = Dataset.of(problem.features(), problem.targets().get(t));
          List<Effect> effects =
              report == null && caller == null ? List.of() : Effects.of(settings, data, selection);
          Legend legend = Legend.of(data, problem.particulars());
          byPlace.put(
              problem.places().get(t),
              new Result(
                  selection,
                  problem.notes(),
                  effects.stream().map(legend::arranged).toList(),
                  problem.loci(),
                  problem.descriptions(),
                  legend));
        }
      }
    }
    List<Result> results = List.copyOf(byPlace.values());
    warn(err, results);
    progress.account(Backend.isCpu()).ifPresent(err::println);
    if (report != null) {
      WholeFile.write(report, out -> HtmlReport.write(out, results, Origin.command(command())));
    }
    Origin to = caller;
    analysis.write(
        to == null
            ? (format, out) -> format.write(out, results)
            : (format, out) -> CallerReport.write(out, results.get(0), to));
    return 0;
  }

  private static List<Evidence> analyze(EKnockoff settings, Problem problem) {
    Features features = problem.features();
    try {
      return settings.analyze(features, problem.targets());
    } catch (OutOfMemoryError e) {
      throw Limits.exhausted(features.rows(), features.columns().size(), settings.run().memory());
    }
  }

  /** This command, quoted for a POSIX shell. */
  private String command() {
    return spec.root().commandLine().getParseResult().originalArgs().stream()
        .map(Text::quoted)
        .collect(Collectors.joining(" ", "eknockoff ", ""));
  }

  /** Prints each warning once, with its target unless all targets share it. */
  private static void warn(PrintWriter err, List<Result> results) {
    Set<String> lines = new LinkedHashSet<>();
    for (Result result : results) {
      for (String warning : result.warnings()) {
        boolean shared = results.stream().allMatch(other -> other.warnings().contains(warning));
        String about = shared ? "" : " on " + result.selection().evidence().target();
        lines.add("note" + about + ": " + warning);
      }
    }
    lines.forEach(line -> err.println(Text.oneLine(line)));
  }
}
