package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Network;
import io.eknockoff.simulate.Response;
import java.io.IOException;

/** Error rates and power of the default method with a network or kernel ridge. */
final class Networks {
  private static final EKnockoff DNN = EKnockoff.withDefaults().with(Network.withDefaults());
  private static final EKnockoff KRR = EKnockoff.withDefaults().with(KernelRidge.withDefaults());

  private Networks() {}

  static void run(Harness harness) throws IOException {
    Board board = new Board(harness, 50);

    board.row(
        "dnn hidden p=200",
        Yardsticks.hidden(Yardsticks.autoregressive(2000, 200, 0.5)),
        DNN,
        .90,
        .90,
        .95);
    board.row(
        "dnn hidden p=1000",
        Yardsticks.hidden(Yardsticks.autoregressive(2000, 1000, 0.5)),
        DNN,
        0,
        0,
        .8);
    board.row("dnn hiv curved", Yardsticks.planted(Yardsticks.hiv(), Response.CURVED, 9), DNN);
    board.row(
        "dnn communities curved",
        Yardsticks.planted(Yardsticks.communities(), Response.CURVED, 12),
        DNN);
    board.row("dnn communities hidden", Yardsticks.hidden(Yardsticks.communities()), DNN);
    board.row(
        "dnn hidden, two classes",
        Yardsticks.inClasses(Yardsticks.hidden(Yardsticks.autoregressive(2000, 200, 0.5)), .5, .5),
        DNN);
    board.row(
        "krr hidden p=200", Yardsticks.hidden(Yardsticks.autoregressive(2000, 200, 0.5)), KRR);
    board.row(
        "krr communities curved",
        Yardsticks.planted(Yardsticks.communities(), Response.CURVED, 12),
        KRR);
  }
}
