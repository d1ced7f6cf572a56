package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.learner.Lasso;
import io.eknockoff.runtime.Text;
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

  private static final int TIMED = 20; // data sets
  // What flexibility may cost on a straight response.
  private static final double POWER_LOST = 0.03;
  private static final double SLOWER = 1.25;

  Board(Harness harness, int sets) {
    this(harness, sets, RATES);
  }

  /**
   * A row of the default on a straight response, and one of the Lasso beside it. The two take turns
   * on the first data sets, so that a machine's drift falls on both.
   */
  void straight(String name, LongFunction<Planted> design, double... floor)
      throws IOException, InterruptedException {
    EKnockoff auto = EKnockoff.withDefaults();
    row(name, design, auto, floor);
    if (!harness.wants("lasso on " + name)) {
      return;
    }
    EKnockoff lasso = auto.with(Lasso.withDefaults());
    Measured usual = harness.measure(name, sets, design, auto, rates);
    Measured line = harness.measure("lasso on " + name, sets, design, lasso, rates);
    double[] seconds = new double[2];
    for (int set = 0; set < TIMED; set++) {
      Dataset data = design.apply(harness.number("from", 1) + set).data();
      for (int turn = set; turn < set + 2; turn++) {
        EKnockoff settings = turn % 2 == 0 ? auto : lasso;
        seconds[turn % 2] += Timing.of(1, () -> settings.analyze(data)).median();
      }
    }
    int usualRate = rates.indexOf(ErrorRate.fdr(0.1));
    double ratio = seconds[0] / seconds[1];
    harness.verdict(
        Text.format(
            "lasso on %-34s power at FDR 0.1: auto %.3f, lasso %.3f; auto takes %.2f times as long",
            name, usual.power(usualRate), line.power(usualRate), ratio),
        usual.power(usualRate) >= line.power(usualRate) - POWER_LOST && ratio <= SLOWER);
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
