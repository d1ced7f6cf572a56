package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.Tallies;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.Network;
import io.eknockoff.method.Method;
import io.eknockoff.method.Preset;
import io.eknockoff.runtime.Indices;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Simulation;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/** The paper's simulations, at its sizes. {@code plots.py} draws them beside the printed values. */
final class Paper {
  private static final EKnockoff SIGN =
      EKnockoff.withDefaults().with(Lasso.withDefaults()).with(Method.SIGN);
  private static final List<ErrorRate> FDR = List.of(ErrorRate.fdr(0.2));
  private static final int TRAINING_ROWS = 1000;
  private static final int STEP = 200; // held-out rows
  private static final int[] HELD_OUT = IntStream.rangeClosed(1, 10).map(k -> STEP * k).toArray();
  // From this width on, 50 data sets with DeepPINK's own network take over an hour on two cores.
  private static final int SLOW_WIDTH = 800;

  private final Harness harness;
  private final Trials trials;

  private Paper(Harness harness) {
    this.harness = harness;
    trials = new Trials(harness);
  }

  static void run(Harness harness) throws IOException {
    Paper paper = new Paper(harness);
    for (int p : SignTable.WIDTHS) {
      paper.table("sign", p, 50, SIGN, Harness.RATES);
      paper.table("mx", p, 50, EKnockoff.withDefaults().with(Method.MX), FDR);
    }
    paper.histogram();
    for (int n1 = 100; n1 <= 1000; n1 += 100) {
      paper.row(
          new Trials.Point("n1", "sign", n1),
          30,
          Yardsticks.paper(n1 + 1000, 2000),
          SIGN.withTrainShare(n1 / (n1 + 1000.0)),
          Harness.RATES);
    }
    paper.heldOutRows("lasso", Lasso.withDefaults());
    paper.heldOutRows("krr", KernelRidge.sigmoid().withPenalty(1));
    paper.heldOutRows("dnn", Network.paper());
    paper.heldOutRows("default-dnn", Network.withDefaults());
    EKnockoff deepPink = EKnockoff.withDefaults().with(Method.DEEPPINK).with(Preset.PAPER);
    for (int p : SignTable.WIDTHS) {
      paper.table("deeppink", p, p < SLOW_WIDTH ? 50 : 10, deepPink, FDR);
    }
  }

  private void table(String method, int p, int sets, EKnockoff settings, List<ErrorRate> rates)
      throws IOException {
    row(
        new Trials.Point("p", method, p),
        sets,
        Yardsticks.paper(2000, p),
        settings.withCovariance(Gaussians.paperCovariance(p)),
        rates);
  }

  private void histogram() throws IOException {
    row(
        new Trials.Point("histogram", "mx", 400),
        800,
        seed -> Simulation.paper(2000, 400, Simulation.SIGNALS, true, seed).planted(),
        EKnockoff.withDefaults().with(Method.MX).withCovariance(Gaussians.paperCovariance(400)),
        FDR);
  }

  private void row(
      Trials.Point point,
      int sets,
      LongFunction<Planted> design,
      EKnockoff settings,
      List<ErrorRate> rates)
      throws IOException {
    if (harness.wants(point.toString())) {
      LongFunction<double[]> trial =
          seed -> {
            Planted planted = design.apply(seed);
            Evidence found = settings.withSeed(seed).withThreads(1).analyze(planted.data());
            return Trials.count(found, planted, rates);
          };
      trials.report(point, rates, harness.each(point.toString(), sets, trial));
    }
  }

  /** One fit on each data set, scored on ever more of its other rows. */
  private void heldOutRows(String name, Learner learner) throws IOException {
    if (!harness.wants("n2 " + name)) {
      return;
    }
    int p = 800;
    EKnockoff known = SIGN.withCovariance(Gaussians.paperCovariance(p)).withThreads(1);
    LongFunction<double[]> trial =
        seed -> {
          Planted planted = Yardsticks.paper(TRAINING_ROWS + 2000, p).apply(seed);
          Dataset sample = planted.data().take(Indices.range(TRAINING_ROWS));
          Rows all = Rows.all(planted.data().features().store(), planted.data().target());
          EKnockoff settings = known.with(once(learner)).withSeed(seed);
          // Each analysis has the same model and knockoffs, so it need score only its new rows.
          AtomicReference<Tallies> sum = new AtomicReference<>(Tallies.NONE);
          return Arrays.stream(HELD_OUT)
              .mapToObj(n2 -> all.slice(TRAINING_ROWS + n2 - STEP, STEP))
              .map(
                  more ->
                      settings.analyze(
                          sample,
                          engine ->
                              sum.accumulateAndGet(
                                  engine.tally(more, settings.run()), Tallies::plus)))
              .flatMapToDouble(found -> Arrays.stream(Trials.count(found, planted, Harness.RATES)))
              .toArray();
        };
    List<double[]> all = harness.each("n2 " + name, 30, trial);
    int length = all.get(0).length / HELD_OUT.length;
    for (int k = 0; k < HELD_OUT.length; k++) {
      int from = k * length;
      trials.report(
          new Trials.Point("n2", name, HELD_OUT[k]),
          Harness.RATES,
          all.stream().map(one -> Arrays.copyOfRange(one, from, from + length)).toList());
    }
  }

  private static Learner once(Learner learner) {
    AtomicReference<Predictor> fitted = new AtomicReference<>();
    return (train, run) ->
        fitted.updateAndGet(known -> known == null ? learner.fit(train, run) : known);
  }
}
