package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.simulate.Planted;
import java.io.IOException;
import java.util.function.LongFunction;

/** A table of designs, each of which must be valid and reach its power. */
record Board(Harness harness, int sets) {
  void row(String name, LongFunction<Planted> design, EKnockoff settings, double... floor)
      throws IOException {
    if (harness.wants(name)) {
      Measured measured = harness.measure(name, sets, design, settings, Harness.RATES);
      harness.verdict(
          measured.line(name) + "  " + measured.tails(),
          measured.valid() && measured.reaches(floor));
    }
  }
}
