package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.Selection;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One setting's results on one design.
 *
 * @param values the number of data sets, processor seconds for each, the mean held-out fit, the
 *     number of null p-values and how many fell below each tail, the number that selected a proxy
 *     at the first rate, and in which that rate was in doubt; then each rate's error, standard
 *     error, power and largest FDP; then the same for the sets, with their sharpness for the last
 */
record Measured(List<ErrorRate> rates, double[] values) {
  static final double[] TAILS = {1e-2, 1e-3, 1e-4};
  private static final int HEAD = 6 + TAILS.length;

  static double[] run(
      Harness harness,
      int sets,
      LongFunction<Planted> design,
      EKnockoff settings,
      List<ErrorRate> rates) {
    List<Outcomes> outcomes =
        Stream.concat(rates.stream().map(Outcomes::new), rates.stream().map(Outcomes::ofSets))
            .toList();
    double[] values = new double[HEAD + 4 * outcomes.size()];
    double start = processorSeconds();
    harness.repeat(
        sets,
        design,
        settings,
        (evidence, planted) -> {
          outcomes.forEach(outcome -> outcome.add(evidence, planted));
          synchronized (values) {
            values[0]++;
            Selection first = evidence.select(rates.get(0));
            values[HEAD - 2] +=
                first.names().stream().anyMatch(name -> name.startsWith(Shapes.PROXY)) ? 1 : 0;
            values[HEAD - 1] += first.doubts().isEmpty() ? 0 : 1;
            values[2] += evidence.heldOutFit().orElse(Double.NaN);
            for (FeatureEvidence feature : evidence.features()) {
              if (!planted.isTrue(feature) && feature.role() == FeatureEvidence.Role.TESTED) {
                values[3]++;
                for (int t = 0; t < TAILS.length; t++) {
                  values[4 + t] += feature.pValue().orElse(1) <= TAILS[t] ? 1 : 0;
                }
              }
            }
          }
        });
    values[1] = (processorSeconds() - start) / values[0];
    values[2] /= values[0];
    for (int r = 0; r < outcomes.size(); r++) {
      Outcomes outcome = outcomes.get(r);
      double[] own = {
        outcome.error(),
        outcome.standardError(),
        outcome.power(),
        r < rates.size() ? Collections.max(outcome.proportions()) : outcome.sharpness()
      };
      System.arraycopy(own, 0, values, HEAD + 4 * r, 4);
    }
    return values;
  }

  private static double processorSeconds() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
  }

  /** The share of the data sets in which a proxy was selected. */
  double proxies() {
    return values[HEAD - 2] / values[0];
  }

  double error(int rate) {
    return values[HEAD + 4 * rate];
  }

  double power(int rate) {
    return values[HEAD + 4 * rate + 2];
  }

  /** Whether every rate is at most its level plus two standard errors. */
  boolean valid() {
    return IntStream.range(0, 2 * rates.size())
        .allMatch(
            r -> error(r) <= rates.get(r % rates.size()).level() + 2 * values[HEAD + 4 * r + 1]);
  }

  boolean reaches(double... powers) {
    return IntStream.range(0, powers.length).allMatch(r -> power(r) >= powers[r] - 1e-9);
  }

  /** How many of the tested null features' p-values fell below each tail. */
  String tails() {
    return Text.format(
        "nulls %.0f: %.0f / %.0f / %.0f", values[3], values[4], values[5], values[6]);
  }

  /** The sets' error, power and sharpness. */
  String sets() {
    int first = rates.size();
    return Text.format(
        "sets: error %s  found %s  sharp %s",
        each(r -> error(first + r)),
        each(r -> power(first + r)),
        each(r -> values[HEAD + 4 * (first + r) + 3]));
  }

  String line(String row) {
    return Text.format(
        "%-34s sets %3.0f  error %s  power %s  %5.2f s  in doubt %3.0f%s",
        row,
        values[0],
        each(this::error),
        each(this::power),
        values[1],
        values[HEAD - 1],
        valid() ? "" : "  INVALID");
  }

  private String each(IntToDoubleFunction figure) {
    return IntStream.range(0, rates.size())
        .mapToObj(r -> Text.format("%.3f", figure.applyAsDouble(r)))
        .collect(Collectors.joining(" / "));
  }
}
