package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Network;
import io.eknockoff.method.Scheme;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** The sets on linked columns, on few rows, and where simpler searches break their bound. */
final class Sets {
  private static final EKnockoff LOSS = EKnockoff.withDefaults();

  private static final int BESIDE = 40; // data sets that susieR gets too; it takes seconds for each

  private Sets() {}

  static void run(Harness harness) throws IOException, InterruptedException {
    Board board = new Board(harness, 200);
    for (Map.Entry<String, LongFunction<Planted>> design : designs().entrySet()) {
      board.row(design.getKey(), design.getValue(), LOSS);
      if (harness.wants("susieR on " + design.getKey())) {
        beside(harness, design.getKey(), design.getValue());
      }
    }
    for (Map.Entry<String, LongFunction<Planted>> design : derived().entrySet()) {
      board.row(design.getKey(), design.getValue(), LOSS);
    }
    for (String name : List.of("few rows", "few rows, weaker", "ar .95")) {
      if (harness.wants("overlap on " + name)) {
        overlap(harness, name, Objects.requireNonNull(designs().get(name)));
      }
    }
    Board brief = new Board(harness, 100);
    new Board(harness, 20)
        .row(
            "hold-out linked mice",
            Objects.requireNonNull(designs().get("linked mice")),
            LOSS.with(Scheme.HOLD_OUT));
    for (String name : List.of("ar .95", "three factors")) {
      LongFunction<Planted> design = Objects.requireNonNull(designs().get(name));
      for (Scheme scheme : List.of(Scheme.BLOCKS, Scheme.HOLD_OUT)) {
        brief.row(Text.label(scheme) + " " + name, design, LOSS.with(scheme));
      }
      brief.row("krr " + name, design, LOSS.with(Scheme.BLOCKS).with(KernelRidge.withDefaults()));
      brief.row("dnn " + name, design, LOSS.with(Scheme.BLOCKS).with(Network.withDefaults()));
    }
  }

  /**
   * Both programs on the same data sets, one at a time; ours is timed warm, and neither reads a
   * file.
   */
  private static void beside(Harness harness, String name, LongFunction<Planted> design)
      throws IOException, InterruptedException {
    Outcomes ours = Outcomes.ofSets(ErrorRate.fdr(0.1));
    Outcomes theirs = Outcomes.ofSets(ErrorRate.fdr(0.1));
    int sets = Math.min(BESIDE, harness.number("sets", BESIDE));
    double[][] seconds = new double[2][sets];
    Path table = harness.file("susie.csv");
    for (int set = 0; set < sets; set++) {
      Planted planted = design.apply(harness.number("from", 1) + set);
      seconds[0][set] = Timing.warm(1, () -> LOSS.analyze(planted.data())).median();
      ours.add(LOSS.analyze(planted.data()), planted);
      Timing.write(table, planted.data());
      List<String> lines =
          Timing.execute("Rscript", "benchmarks/peers/susie.R", table).lines().toList();
      seconds[1][set] = Timing.numbers(lines.get(0))[0];
      theirs.add(
          lines.stream().skip(1).map(line -> List.of(line.strip().split(" "))).toList(),
          planted.truth());
    }
    Files.delete(table);
    Timing own = new Timing(seconds[0]);
    Timing peer = new Timing(seconds[1]);
    harness.verdict(
        Text.format(
            "  on %d of them, found / sharp / FDR: ours %s, susieR %s",
            sets, cell(ours), cell(theirs)),
        ours.power() >= theirs.power() && ours.sharpness() >= 0.9 * theirs.sharpness());
    harness.verdict(
        Text.format(
            "  ours %s, susieR %s; %.1f times as fast", own, peer, peer.median() / own.median()),
        10 * own.median() <= peer.median());
  }

  /** Jaccard's overlap of the answers under two seeds, and under two orders of the rows. */
  private static void overlap(Harness harness, String name, LongFunction<Planted> design) {
    SummaryStatistics seeds = new SummaryStatistics();
    SummaryStatistics orders = new SummaryStatistics();
    for (int set = 0; set < Math.min(BESIDE, harness.number("sets", BESIDE)); set++) {
      Dataset data = design.apply(harness.number("from", 1) + set).data();
      Set<String> usual = members(LOSS.analyze(data));
      seeds.addValue(jaccard(usual, members(LOSS.withSeed(2).analyze(data))));
      orders.addValue(
          jaccard(
              usual,
              members(
                  LOSS.analyze(
                      data.take(
                          Indices.shuffled(data.features().rows(), new SplittableRandom(set)))))));
    }
    harness.verdict(
        Text.format(
            "overlap on %s, mean (least): seeds %.3f (%.3f), orders %.3f (%.3f)",
            name, seeds.getMean(), seeds.getMin(), orders.getMean(), orders.getMin()),
        Math.min(seeds.getMean(), orders.getMean()) >= 0.9);
  }

  private static Set<String> members(Evidence evidence) {
    return evidence.select(ErrorRate.fdr(0.1)).sets().stream()
        .flatMap(set -> set.members().stream())
        .collect(Collectors.toSet());
  }

  private static double jaccard(Set<String> one, Set<String> other) {
    long either = Stream.concat(one.stream(), other.stream()).distinct().count();
    return either == 0 ? 1 : (double) (one.size() + other.size() - either) / either;
  }

  private static String cell(Outcomes outcomes) {
    return Text.format(
        "%.3f / %.3f / %.3f", outcomes.power(), outcomes.sharpness(), outcomes.error());
  }

  private static Map<String, LongFunction<Planted>> designs() {
    Map<String, LongFunction<Planted>> all = new LinkedHashMap<>();
    LongFunction<Features> mice = Yardsticks.mice(2);
    all.put("linked mice", straight(mice, 10, 10));
    all.put("linked mice, 30 signals", straight(mice, 30, 10));
    all.put("ar .95", straight(Yardsticks.autoregressive(600, 500, 0.95), 10, 8));
    all.put("few rows", straight(Yardsticks.autoregressive(200, 2000, 0.5), 10, 8));
    all.put("few rows, weaker", straight(Yardsticks.autoregressive(200, 2000, 0.5), 10, 6));
    all.put("riboflavin", straight(Yardsticks.riboflavin(), 3, 12));
    all.put("five factors", straight(Yardsticks.factors(200, 1000, 5, 0.5), 10, 8));
    all.put("three factors", straight(Yardsticks.factors(500, 300, 3, 0.3), 10, 10));
    all.put("many small, ar .8", straight(Yardsticks.autoregressive(600, 500, 0.8), 100, 2));
    all.put("many small, mice", straight(mice, 200, 2));
    return all;
  }

  private static Map<String, LongFunction<Planted>> derived() {
    Map<String, LongFunction<Planted>> all = new LinkedHashMap<>();
    for (String name : List.of("linked mice", "ar .95")) {
      all.put(
          name + ", two curves",
          Yardsticks.withCurves(Objects.requireNonNull(designs().get(name)), 10));
    }
    all.put("hiv, two curves", Yardsticks.withCurves(straight(Yardsticks.hiv(), 10, 8), 10));
    all.put("total of 12", Derived.totals(1, 12, 0, 0.2, 0.2));
    all.put("totals of 6, correlated", Derived.totals(3, 6, 0.3, 0.2, 0.15));
    all.put("totals of 3, rough", Derived.totals(3, 3, 0, 0.5, 0.2));
    all.put("totals of 2", Derived.totals(5, 2, 0, 0.2, 0.25));
    all.put("categories beside numbers", Derived.categories(3, 0.3, 0.3));
    all.put("two clusters", Derived.clusters(2, 12, 2));
    all.put("three clusters", Derived.clusters(3, 12, 1.5));
    return all;
  }

  private static LongFunction<Planted> straight(
      LongFunction<Features> x, int signals, double strength) {
    return Yardsticks.planted(x, Response.STRAIGHT, signals, strength);
  }
}
