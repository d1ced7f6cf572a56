package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.data.Features;
import io.eknockoff.method.Scheme;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.util.List;
import java.util.function.LongFunction;

/** Error rates, power and null p-values of the default method, on simulated and real features. */
final class Validity {
  private static final EKnockoff LOSS = EKnockoff.withDefaults();

  private Validity() {}

  static void run(Harness harness) throws IOException, InterruptedException {
    Board board = new Board(harness, 200);
    Board brief = new Board(harness, 60);
    LongFunction<Features> ar = Yardsticks.autoregressive(600, 500, 0.7);
    LongFunction<Features> hiv = Yardsticks.hiv();
    LongFunction<Features> communities = Yardsticks.communities();
    LongFunction<Features> mice = Yardsticks.mice(0.9);
    board.row(
        "communities curved",
        Yardsticks.planted(communities, Response.CURVED, 12),
        LOSS,
        .28,
        .33,
        .42);
    board.straight("ar", Yardsticks.planted(ar, Response.STRAIGHT, 7), .52, .67, .86);
    board.straight("hiv straight", Yardsticks.planted(hiv, Response.STRAIGHT, 7), .80, .90, .95);
    board.row("hiv curved", Yardsticks.planted(hiv, Response.CURVED, 9), LOSS, .60, .68, .75);
    board.straight("mice pruned", Yardsticks.planted(mice, Response.STRAIGHT, 10), .12, .14, .20);
    brief.straight("mice unpruned", Yardsticks.planted(Yardsticks.mice(2), Response.STRAIGHT, 10));
    brief.row(
        "mice unpruned, groups 0.9",
        Yardsticks.planted(Yardsticks.mice(2), Response.STRAIGHT, 10),
        LOSS.withGroupsAbove(0.9));
    board.row("noise ar", Yardsticks.planted(ar, Response.STRAIGHT, 0, 0), LOSS);
    board.row("noise hiv", Yardsticks.planted(hiv, Response.STRAIGHT, 0, 0), LOSS);
    board.straight("heavy tails hiv", Yardsticks.heavyTailed(hiv, 7));
    board.straight("heavy tails communities", Yardsticks.heavyTailed(communities, 12));
    board.straight("uneven hiv", Yardsticks.uneven(hiv, 9));
    board.straight("uneven communities", Yardsticks.uneven(communities, 12));
    board.straight(
        "class of 3% hiv",
        Yardsticks.inClasses(Yardsticks.planted(hiv, Response.STRAIGHT, 10, 20), .97, .03));
    board.straight(
        "class of 3% communities",
        Yardsticks.inClasses(Yardsticks.planted(communities, Response.STRAIGHT, 10, 20), .97, .03));
    brief.row(
        "two classes communities",
        Yardsticks.inClasses(Yardsticks.planted(communities, Response.CURVED, 16), .5, .5),
        LOSS);
    brief.straight(
        "three classes tumours",
        Yardsticks.inClasses(
            Yardsticks.planted(Yardsticks.tumours(), Response.STRAIGHT, 7, 14), .3, .4, .3));
    board.straight(
        "riboflavin", Yardsticks.planted(Yardsticks.riboflavin(), Response.STRAIGHT, 4, 10));
    board.row(
        "tumours curved", Yardsticks.planted(Yardsticks.tumours(), Response.CURVED, 7, 12), LOSS);
    board.row(
        "proteins curved", Yardsticks.planted(Yardsticks.proteins(), Response.CURVED, 7, 12), LOSS);
    board.row("products communities", Yardsticks.hidden(communities), LOSS);
    brief.straight(
        "many weak communities", Yardsticks.planted(communities, Response.STRAIGHT, 60, 3));
    brief.straight("many weak mice", Yardsticks.planted(mice, Response.STRAIGHT, 120, 3));
    board.straight(
        "missing 20% ar",
        GapStudies.losing(
            Yardsticks.planted(ar, Response.STRAIGHT, 7), GapStudies.atRandom(0.2), 0));
    board.row(
        "missing 20% ar, twice the signal",
        GapStudies.losing(
            Yardsticks.planted(ar, Response.STRAIGHT, 14), GapStudies.atRandom(0.2), 0),
        LOSS);
    brief.row(
        "missing 10% communities curved",
        GapStudies.losing(
            Yardsticks.planted(communities, Response.CURVED, 12), GapStudies.atRandom(0.1), 0),
        LOSS);
    for (Scheme scheme : List.of(Scheme.BLOCKS, Scheme.HOLD_OUT)) {
      brief.row(
          Text.label(scheme) + " ar",
          Yardsticks.planted(ar, Response.STRAIGHT, 7),
          LOSS.with(scheme));
      brief.row(
          Text.label(scheme) + " hiv curved",
          Yardsticks.planted(hiv, Response.CURVED, 9),
          LOSS.with(scheme));
      brief.row(
          Text.label(scheme) + " communities curved",
          Yardsticks.planted(communities, Response.CURVED, 12),
          LOSS.with(scheme));
    }
    board.row("paper n=600 p=2000", Yardsticks.paper(600, 2000), LOSS, .95, .95, .95);
    for (int p : SignTable.WIDTHS) {
      (p > 400 && p < 2000 ? brief : board)
          .row("paper n=2000 p=" + p, Yardsticks.paper(2000, p), LOSS, .99, .99, .99);
    }
  }
}
