package io.eknockoff.cli;

import io.eknockoff.command.Commands;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Features;
import io.eknockoff.prepare.Problem;
import io.eknockoff.report.CalibrationReport;
import io.eknockoff.runtime.Require;
import io.eknockoff.simulate.Calibration;
import io.eknockoff.simulate.Likeness;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Measures the error rate and the power of some settings on the user's own features. */
@Command(
    name = "calibrate",
    description =
        "Plant known responses, straight, curved, smooth, in steps and with outliers, on your own features, and report the error rate and the power that your settings reach there.")
final class CalibrateCommand implements Callable<Integer> {
  private static final int COLUMNS_EACH = 4; // columns for each signal, so that most are null
  private static final int ROWS_EACH = 20; // so that each signal can be estimated

  @Spec private CommandSpec spec;

  @Option(
      names = "--target",
      paramLabel = "NAME",
      description =
          "The real target: it is no feature, and the planted ones get its rows, its kind, and the sizes of its classes.")
  private List<String> targets = new ArrayList<>();

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "Responses of each shape (default: 100).")
  private int runs = 100;

  @Option(
      names = "--signals",
      paramLabel = "K",
      description =
          "True features in each (default: a quarter of the features or a twentieth of the rows, and at most 30).")
  private @Nullable Integer signals;

  @Option(
      names = "--strength",
      paramLabel = "A",
      description = "The z-score that a true feature would have if it stood alone (default: 8).")
  private double strength = 8;

  @Mixin private AnalysisOptions analysis;

  @Override
  public Integer call() throws IOException {
    Require.atLeast("The number of runs", runs, 2);
    Require.positive("The strength", strength);
    ErrorRate rate = analysis.check(List.of());
    Map<Response, Calibration.Measured> outcomes = new EnumMap<>(Response.class);
    Calibration calibration;
    try (Progress progress = Progress.on(spec.commandLine().getErr())) {
      Problem problem = analysis.load(targets, progress).get(0);
      Commands.note(spec, problem.notes());
      Features features = problem.features();
      int usual = Math.min(features.varied().size() / COLUMNS_EACH, features.rows() / ROWS_EACH);
      int count = signals != null ? signals : Math.max(1, Math.min(Simulation.SIGNALS, usual));
      Likeness likeness = new Likeness(problem.design(), problem.targets().stream().findFirst());
      calibration =
          new Calibration(
              analysis.settings(features, progress), features, count, strength, likeness);
      for (Response response : Response.values()) {
        outcomes.put(response, calibration.measure(response, rate, runs));
      }
    }
    analysis.write(new CalibrationReport(calibration, rate, runs, outcomes)::write);
    return 0;
  }
}
