package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.simulate.Planted;
import java.io.IOException;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** A table of designs, each of which must be valid and reach its power. */
record Board(Harness harness, int sets, List<ErrorRate> rates) {
  /** The paper's three rates, which the floors are for; then the default and the strictest. */
  private static final List<ErrorRate> RATES =
      Stream.concat(Harness.RATES.stream(), Stream.of(ErrorRate.fdr(0.1), ErrorRate.kFwer(1, 0.05)))
          .toList();

  Board(Harness harness, int sets) {
    this(harness, sets, RATES);
  }

  void row(String name, LongFunction<Planted> design, EKnockoff settings, double... floor)
      throws IOException {
    if (harness.wants(name)) {
      Measured measured = harness.measure(name, sets, design, settings, rates);
      harness.verdict(
          measured.line(name) + "  " + measured.tails() + "\n" + " ".repeat(38) + measured.sets(),
          measured.valid() && measured.reaches(floor));
    }
  }
}
