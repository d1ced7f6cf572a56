package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Network;
import io.eknockoff.learner.Trees;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.util.function.LongFunction;

/** Error rates and power of the default method with a network, kernel ridge or trees. */
final class Networks {
  private static final EKnockoff DNN = EKnockoff.withDefaults().with(Network.withDefaults());
  private static final EKnockoff KRR = EKnockoff.withDefaults().with(KernelRidge.withDefaults());
  private static final EKnockoff TREES = EKnockoff.withDefaults().with(Trees.withDefaults());
  private static final double CHANCE = 0.01; // two standard errors of a paired difference in power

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
    besideLasso(harness, "hiv curved", Yardsticks.planted(Yardsticks.hiv(), Response.CURVED, 9));
    besideLasso(
        harness,
        "communities curved",
        Yardsticks.planted(Yardsticks.communities(), Response.CURVED, 12));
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
    board.row("trees communities hidden", Yardsticks.hidden(Yardsticks.communities()), TREES);
  }

  /** The Lasso's row, and the network's, which must find as much at the 2-FWER. */
  private static void besideLasso(Harness harness, String name, LongFunction<Planted> design)
      throws IOException {
    if (harness.wants("dnn " + name)) {
      Board board = new Board(harness, 200);
      EKnockoff lasso = EKnockoff.withDefaults().with(Lasso.withDefaults());
      Measured line = harness.measure("lasso " + name, board.sets(), design, lasso, board.rates());
      System.out.println(line.line("lasso " + name) + "  " + line.tails());
      board.row("dnn " + name, design, DNN, line.power(0) - CHANCE);
    }
  }
}
