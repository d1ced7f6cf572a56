package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.learner.Lasso;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Simulation;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;

/** The paper's first table for the sign test with the Lasso and a known covariance. */
final class SignTable {
  static final int[] WIDTHS = {50, 100, 200, 400, 800, 1200, 1600, 2000};

  /** The power of a NumPy baseline, which ours may trail by this margin. */
  private static final Map<String, double[]> BASELINE =
      Map.of(
          "random p=200",
          new double[] {.83, .93, 1},
          "random p=800",
          new double[] {.59, .77, .99},
          "random p=2000",
          new double[] {.56, .69, .97},
          "first p=200",
          new double[] {1, 1, 1},
          "first p=800",
          new double[] {.98, .99, 1},
          "first p=2000",
          new double[] {.94, .98, 1});

  private static final double MARGIN = 0.07;

  private SignTable() {}

  static void run(Harness harness) throws IOException {
    for (boolean first : new boolean[] {false, true}) {
      for (int p : WIDTHS) {
        String row = (first ? "first" : "random") + " p=" + p;
        if (harness.wants(row)) {
          EKnockoff settings =
              EKnockoff.withDefaults()
                  .with(Lasso.withDefaults())
                  .with(Method.SIGN)
                  .withCovariance(Gaussians.paperCovariance(p));
          Measured measured =
              harness.measure(
                  row,
                  50,
                  seed -> Simulation.paper(2000, p, 30, first, Run.mix(seed, p)).planted(),
                  settings,
                  Harness.RATES);
          double[] floor =
              Arrays.stream(BASELINE.getOrDefault(row, new double[0]))
                  .map(power -> power - MARGIN)
                  .toArray();
          harness.verdict(measured.line(row), measured.valid() && measured.reaches(floor));
        }
      }
    }
  }
}
