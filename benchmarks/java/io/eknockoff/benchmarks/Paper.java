package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.Network;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Simulation;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongFunction;

/** The paper's other experiments. {@code plots.py} draws them beside the printed figures. */
final class Paper {
  private static final EKnockoff SIGN =
      EKnockoff.withDefaults().with(Lasso.withDefaults()).with(Method.SIGN);

  private Paper() {}

  static void run(Harness harness) throws IOException {
    for (int p : SignTable.WIDTHS) {
      EKnockoff known = EKnockoff.withDefaults().withCovariance(Gaussians.paperCovariance(p));
      row(
          harness,
          "table mx " + p,
          p <= 400 ? 16 : 4,
          Yardsticks.paper(2000, p),
          known.with(Method.MX),
          Comparison.FDR);
      row(
          harness,
          "table deeppink " + p,
          2,
          Yardsticks.paper(2000, p),
          known.with(Method.DEEPPINK),
          Comparison.FDR);
    }
    if (harness.wants("histogram")) {
      double[] proportions =
          harness.cell(
              "histogram",
              () -> {
                Outcomes outcomes = new Outcomes(ErrorRate.fdr(0.2));
                harness.repeat(
                    200,
                    seed -> Simulation.paper(2000, 400, 30, true, seed).planted(),
                    EKnockoff.withDefaults()
                        .with(Method.MX)
                        .withCovariance(Gaussians.paperCovariance(400)),
                    outcomes::add);
                return outcomes.proportions().stream().mapToDouble(value -> value).toArray();
              });
      System.out.println(
          Text.format(
              "histogram: %d data sets, mean FDP %.3f, above 0.2 in %d, largest %.2f",
              proportions.length,
              Arrays.stream(proportions).average().orElseThrow(),
              Arrays.stream(proportions).filter(value -> value > 0.2).count(),
              Arrays.stream(proportions).max().orElseThrow()));
    }
    Map<String, Learner> learners =
        new TreeMap<>(
            Map.of(
                "lasso",
                Lasso.withDefaults(),
                "krr",
                KernelRidge.sigmoid().withPenalty(1),
                "dnn",
                Network.withDefaults(),
                "paper-dnn",
                Network.paper()));
    for (Map.Entry<String, Learner> learner : learners.entrySet()) {
      boolean lasso = learner.getKey().equals("lasso");
      for (int n2 :
          lasso
              ? new int[] {200, 400, 600, 800, 1000, 1200, 1400, 1600, 1800, 2000}
              : new int[] {200, 1000, 2000}) {
        // The paper's own network takes minutes for each data set, and runs only when it is asked
        // for by name.
        if (!learner.getKey().equals("paper-dnn") || !harness.wants("")) {
          row(
              harness,
              "n2 " + learner.getKey() + " " + n2,
              lasso ? 12 : 2,
              Yardsticks.paper(1000 + n2, 800),
              SIGN.with(learner.getValue())
                  .withTrainShare(1000.0 / (1000 + n2))
                  .withCovariance(Gaussians.paperCovariance(800)),
              Harness.RATES);
        }
      }
    }
    for (int n1 = 100; n1 <= 1000; n1 += 100) {
      row(
          harness,
          "n1 " + n1,
          8,
          Yardsticks.paper(n1 + 1000, 2000),
          SIGN.withTrainShare(n1 / (n1 + 1000.0)),
          Harness.RATES);
    }
  }

  private static void row(
      Harness harness,
      String row,
      int sets,
      LongFunction<Planted> design,
      EKnockoff settings,
      List<ErrorRate> rates)
      throws IOException {
    if (harness.wants(row)) {
      System.out.println(harness.measure(row, sets, design, settings, rates).line(row));
    }
  }
}
