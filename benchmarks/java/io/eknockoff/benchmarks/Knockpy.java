package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Features;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Runs knockpy beside method {@code mx}, where the interpreter has it. */
final class Knockpy {
  private static final String SCRIPT = "benchmarks/peers/knockpy_lasso.py";

  private Knockpy() {}

  static boolean isInstalled() throws InterruptedException {
    try {
      Timing.execute(Timing.python(), "-c", "import knockpy");
      return true;
    } catch (IOException e) {
      System.out.println(
          "knockpy is not installed for "
              + Timing.python()
              + ", so its rows are left out; PYTHON names another interpreter.");
      return false;
    }
  }

  static Timing time(Path table, String construction, int runs)
      throws IOException, InterruptedException {
    return new Timing(
        Timing.execute(Timing.python(), SCRIPT, table, construction, runs)
            .lines()
            .mapToDouble(line -> Timing.numbers(line)[0])
            .toArray());
  }

  /** Both methods' power at FDR 0.2 with MVR, on the same data sets. */
  static void power(Harness harness) throws IOException, InterruptedException {
    if (!isInstalled()) {
      return;
    }
    int sets = harness.number("sets", 20);
    double[] power = new double[2];
    Path table = harness.file("knockpy.csv");
    for (int seed = 1; seed <= sets; seed++) {
      Planted planted =
          Yardsticks.planted(Yardsticks.autoregressive(400, 150, 0.7), Response.STRAIGHT, 6)
              .apply(seed);
      Features features = planted.data().features();
      Timing.write(table, planted.data());
      power[0] +=
          EKnockoff.withDefaults()
                  .with(Method.MX)
                  .withSeed(seed)
                  .analyze(planted.data())
                  .select(ErrorRate.fdr(0.2))
                  .names()
                  .stream()
                  .filter(planted.truth()::contains)
                  .count()
              / 30.0
              / sets;
      power[1] +=
          Arrays.stream(Timing.numbers(Timing.execute(Timing.python(), SCRIPT, table, "mvr", 1)))
                  .skip(1)
                  .filter(j -> planted.truth().contains(features.names().get((int) j)))
                  .count()
              / 30.0
              / sets;
    }
    Files.delete(table);
    harness.verdict(
        Text.format("power on %d data sets: mx %.3f, knockpy %.3f", sets, power[0], power[1]),
        power[0] >= power[1] - 0.02);
  }
}
