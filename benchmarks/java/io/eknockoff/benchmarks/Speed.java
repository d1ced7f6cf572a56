package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Target;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.TableFiles;
import io.eknockoff.io.WholeFile;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Our times beside the peers', in one run and on the same data. */
final class Speed {
  private static final int SIZE = 2000;

  private final Harness harness;
  private final int runs;
  private final Path table;

  private Speed(Harness harness) throws IOException {
    this.harness = harness;
    runs = harness.number("runs", 3);
    table = harness.file("paper.csv");
  }

  static void run(Harness harness) throws IOException, InterruptedException {
    Speed speed = new Speed(harness);
    Timing.execute(
        "bin/eknockoff",
        "simulate",
        "-n",
        SIZE,
        "-p",
        SIZE,
        "--placement",
        "random",
        "-o",
        speed.table);
    Dataset data = Simulation.paper(SIZE, SIZE, 30, false, 1).planted().data();
    Map<String, Timing.Work> rows = new LinkedHashMap<>();
    rows.put("process", speed::process);
    rows.put("knockpy", () -> speed.warm(data));
    rows.put("glmnet", () -> speed.lasso(data));
    rows.put("targets", () -> speed.targets(data));
    rows.put("reading", speed::reading);
    rows.put("help", speed::help);
    for (Map.Entry<String, Timing.Work> row : rows.entrySet()) {
      if (harness.wants(row.getKey())) {
        row.getValue().run();
      }
    }
    Files.delete(speed.table);
  }

  private void compare(String what, Timing ours, String peer, Timing theirs, double target) {
    double ratio = theirs.median() / ours.median();
    harness.verdict(
        Text.format("%s: %s; %s %s; %.1f times as fast", what, ours, peer, theirs, ratio),
        ratio >= target);
  }

  private void process() throws IOException, InterruptedException {
    Timing baseline =
        Timing.of(
            runs,
            () -> Timing.execute(Timing.python(), "benchmarks/peers/sign_sklearn.py", table, "y"));
    compare(
        "whole process, sign",
        Timing.warm(
            runs,
            () ->
                Timing.execute(
                    "bin/eknockoff", "select", table, "--target", "y", "--method", "sign")),
        "baseline",
        baseline,
        5);
  }

  private void warm(Dataset data) throws IOException, InterruptedException {
    if (!Knockpy.isInstalled()) {
      return;
    }
    Timing theirs = Knockpy.time(table, "equicorrelated", runs);
    System.out.println(
        "warm, loss: " + Timing.warm(runs, () -> EKnockoff.withDefaults().analyze(data)));
    compare(
        "warm, mx",
        Timing.warm(runs, () -> EKnockoff.withDefaults().with(Method.MX).analyze(data)),
        "knockpy",
        theirs,
        4);
    Path narrow = harness.file("narrow.csv");
    Timing.execute(
        "bin/eknockoff", "simulate", "-n", SIZE, "-p", 400, "--placement", "random", "-o", narrow);
    Dataset small = Simulation.paper(SIZE, 400, 30, false, 1).planted().data();
    compare(
        "warm, mx with MVR, p = 400",
        Timing.warm(
            runs,
            () -> EKnockoff.withDefaults().with(Method.MX).with(Construction.MVR).analyze(small)),
        "knockpy",
        Knockpy.time(narrow, "mvr", 1),
        10);
    Files.delete(narrow);
  }

  /** Both get the same folds and penalties, and must choose the same one. */
  private void lasso(Dataset data) throws IOException, InterruptedException {
    int[] folds = IntStream.range(0, SIZE).map(i -> i % 5).toArray();
    for (String family : List.of("gaussian", "binomial")) {
      Target target =
          family.equals("gaussian")
              ? data.target()
              : new Planted(data, Set.of()).inClasses(.5, .5).data().target();
      List<LinearFit> fits = new ArrayList<>();
      Timing ours =
          Timing.warm(
              runs,
              () -> {
                try (Scope scope = new Scope()) {
                  ColumnStore x = data.features().store().resident(scope);
                  // glmnet has one thread, so ours gets one too.
                  Run run = Run.seeded(1).nested();
                  fits.add(
                      run.confined(
                          () ->
                              new LassoPath(x, target, new int[0], folds, run).crossValidate(100)));
                }
              });
      double[] printed =
          Timing.numbers(
              Timing.execute("Rscript", "benchmarks/peers/cv_glmnet.R", table, family, runs));
      compare(
          "Lasso on one thread, " + family,
          ours,
          "cv.glmnet",
          new Timing(Arrays.copyOfRange(printed, 2, printed.length)),
          3);
      LinearFit fit = fits.get(0);
      harness.verdict(
          Text.format(
              "  penalty %.5f and %d columns; glmnet %.5f and %.0f",
              fit.penalty(), fit.columns().length, printed[0], printed[1]),
          Math.abs(fit.penalty() / printed[0] - 1) < 0.01);
    }
  }

  private void targets(Dataset data) throws IOException, InterruptedException {
    Path many = harness.file("targets.csv");
    List<String> names = new ArrayList<>(data.features().names());
    List<double[]> columns =
        new ArrayList<>(
            Stream.of(data.features().store().columns()).map(Vectors::doubles).toList());
    for (int t = 1; t <= 20; t++) {
      names.add("y" + t);
      columns.add(
          Response.STRAIGHT
              .plant(data.features(), 30, 7, Response.NORMAL, t)
              .data()
              .target()
              .values());
    }
    WholeFile.write(many, out -> CsvOutput.numbers(out, names, columns));
    Timing one =
        Timing.of(
            runs,
            () ->
                Timing.execute(
                    "bin/eknockoff", "select", many, "--target", "y1", "--exclude", "y*"));
    Timing all =
        Timing.of(1, () -> Timing.execute("bin/eknockoff", "select", many, "--target", "y*"));
    harness.verdict(
        Text.format(
            "20 targets: %s; one %s; %.1f single calls", all, one, all.median() / one.median()),
        all.median() < 10 * one.median());
    Files.delete(many);
  }

  private void reading() throws IOException, InterruptedException {
    Path large = harness.file("large.csv");
    Timing.execute("bin/eknockoff", "simulate", "-n", 10_200, "-p", SIZE, "-o", large);
    Timing theirs =
        new Timing(
            Timing.numbers(
                Timing.execute(
                    Timing.python(),
                    "-c",
                    "import pandas, sys, timeit; print(*timeit.repeat(lambda: pandas.read_csv(sys.argv[1]), number=1, repeat="
                        + runs
                        + "))",
                    large)));
    compare(
        "reading " + Text.bytes(Files.size(large)),
        Timing.of(runs, () -> TableFiles.read(large, ReadOptions.detect())),
        "pandas",
        theirs,
        1);
    Files.delete(large);
  }

  private void help() throws IOException, InterruptedException {
    System.out.println(
        "--help: " + Timing.of(runs, () -> Timing.execute("bin/eknockoff", "select", "--help")));
  }

  /** A size in a Linux process's status. */
  static double megabytes(String status, String field) {
    return status
        .lines()
        .filter(line -> line.startsWith(field))
        .mapToDouble(line -> Double.parseDouble(line.replaceAll("\\D", "")) / 1024)
        .max()
        .orElse(0);
  }
}
