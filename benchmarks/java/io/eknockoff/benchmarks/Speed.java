package io.eknockoff.benchmarks;

import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Our times beside the peers', in one run and on the same data. */
final class Speed {
  private Speed() {}

  static void run(Harness harness) throws IOException, InterruptedException {
    int runs = harness.number("runs", 3);
    Path table = harness.file("paper.csv");
    Timing.execute(
        "bin/eknockoff", "simulate", "-n", 2000, "-p", 2000, "--placement", "random", "-o", table);
    Timing baseline =
        Timing.of(
            runs,
            () -> Timing.execute(Timing.python(), "benchmarks/peers/sign_sklearn.py", table, "y"));
    Timing ours =
        Timing.warm(
            runs,
            () ->
                Timing.execute(
                    "bin/eknockoff", "select", table, "--target", "y", "--method", "sign"));
    double ratio = baseline.median() / ours.median();
    harness.verdict(
        Text.format(
            "whole process, sign: %s; baseline %s; %.1f times as fast", ours, baseline, ratio),
        ratio >= 3);
    Files.delete(table);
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
