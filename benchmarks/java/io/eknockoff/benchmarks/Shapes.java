package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Trees;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;

/** The default on responses that are not straight, with random-forest importance beside it. */
final class Shapes {
  static final String PROXY = "proxy";

  private static final EKnockoff USUAL = EKnockoff.withDefaults();
  private static final List<ErrorRate> RATES =
      List.of(ErrorRate.fdr(0.1), ErrorRate.kFwer(1, 0.05));
  private static final int SETS = 200;
  private static final int BESIDE = 20; // data sets for ranger, which takes minutes for each
  private static final ToDoubleBiFunction<double[], Double> QUIET_MAXIMUM =
      (x, noise) -> NumberUtils.max(x) + noise / 20;

  private Shapes() {}

  /** A design, and the power that it must reach at FDR 0.1. */
  private record Row(String name, LongFunction<Planted> design, double floor) {}

  static void run(Harness harness) throws IOException, InterruptedException {
    LongFunction<Features> ar = Yardsticks.autoregressive(600, 200, 0.5);
    List<Row> compared =
        List.of(
            new Row("wine smooth", shaped(Yardsticks.wine(), Response.SMOOTH, 4), 0.9),
            new Row("wine steps", shaped(Yardsticks.wine(), Response.STEPS, 4), 0.7),
            new Row(
                "communities smooth", shaped(Yardsticks.communities(), Response.SMOOTH, 10), 0.45),
            new Row("ar smooth", shaped(ar, Response.SMOOTH, 10), 0.9),
            new Row("ar outliers", Yardsticks.planted(ar, Response.OUTLIERS, 10, 6), 0.9));
    for (Row row : Stream.concat(compared.stream(), others(ar).stream()).toList()) {
      measure(harness, row.name, row.design, USUAL, row.floor);
    }
    for (Row row : compared) {
      measure(harness, "lasso on " + row.name, row.design, USUAL.with(Lasso.withDefaults()), 0);
      measure(harness, "trees on " + row.name, row.design, USUAL.with(Trees.withDefaults()), 0);
    }
    proxy(harness, "proxy of xor", proxies(true, 1));
    proxy(harness, "proxy of a wave", proxies(false, 1));
    proxy(harness, "proxy of xor, three copies", proxies(true, 3));
    proxy(harness, "proxy of two categories", Timetables::categories);
    proxy(harness, "proxy of rush hours", Timetables::rushHours);
    for (Row row : compared) {
      if (harness.wants("ranger on " + row.name)) {
        beside(harness, row);
      }
    }
  }

  private static List<Row> others(LongFunction<Features> ar) {
    return List.of(
        new Row("hidden", Yardsticks.hidden(Yardsticks.autoregressive(2000, 200, 0.5)), 0.9),
        new Row("ar clean", Yardsticks.planted(ar, Response.STRAIGHT, 10, 6), 0),
        new Row(
            "ar log-normal",
            formula(ar, 3, (x, noise) -> Math.exp(x[0] + x[1] - x[2] + noise / 2)),
            0),
        new Row(
            "ar three-way",
            formula(
                Yardsticks.autoregressive(1000, 30, 0.5),
                3,
                (x, noise) -> x[0] * x[1] * x[2] + noise),
            0),
        new Row("ar fast wave", formula(ar, 1, (x, noise) -> Math.sin(8 * x[0]) + noise / 2), 0),
        new Row(
            "ar mistyped features", mistyped(Yardsticks.planted(ar, Response.STRAIGHT, 10, 6)), 0),
        new Row("wine quiet maximum", formula(Yardsticks.wine(), 3, QUIET_MAXIMUM), 0),
        new Row("proteins quiet maximum", formula(Yardsticks.proteins(), 3, QUIET_MAXIMUM), 0),
        new Row(
            "replicates quiet maximum",
            formula(
                Yardsticks.replicated(Yardsticks.autoregressive(300, 20, 0.5), 3),
                3,
                QUIET_MAXIMUM),
            0),
        new Row(
            "wine quiet rule",
            formula(Yardsticks.wine(), 3, (x, noise) -> (x[0] + x[1] > x[2] ? 1 : 0) + noise / 20),
            0),
        new Row(
            "communities bent",
            Yardsticks.planted(Yardsticks.communities(), Response.CURVED, 10, 20),
            0),
        new Row("ar steps", shaped(ar, Response.STEPS, 10), 0),
        new Row("communities steps", shaped(Yardsticks.communities(), Response.STEPS, 10), 0),
        new Row(
            "communities outliers",
            Yardsticks.planted(Yardsticks.communities(), Response.OUTLIERS, 10, 12),
            0),
        new Row("tumours smooth", shaped(Yardsticks.tumours(), Response.SMOOTH, 4), 0),
        new Row("proteins smooth", shaped(Yardsticks.proteins(), Response.SMOOTH, 6), 0),
        new Row("hiv steps", shaped(Yardsticks.hiv(), Response.STEPS, 10), 0),
        new Row("mice steps", shaped(Yardsticks.mice(2), Response.STEPS, 6), 0),
        new Row("riboflavin smooth", shaped(Yardsticks.riboflavin(), Response.SMOOTH, 2), 0),
        new Row(
            "two classes wine smooth",
            Yardsticks.inClasses(shaped(Yardsticks.wine(), Response.SMOOTH, 4), .5, .5),
            0),
        new Row(
            "three classes ar smooth",
            Yardsticks.inClasses(shaped(ar, Response.SMOOTH, 6), .3, .4, .3),
            0));
  }

  /** Waves and steps of height 1 on any number of rows. */
  private static LongFunction<Planted> shaped(
      LongFunction<Features> source, Response shape, int signals) {
    return seed -> {
      Features x = source.apply(seed);
      return shape.plant(x, signals, Math.sqrt(x.rows()) / shape.height(), Response.NORMAL, seed);
    };
  }

  /** A response from so many columns at random places, and normal noise. */
  private static LongFunction<Planted> formula(
      LongFunction<Features> source, int signals, ToDoubleBiFunction<double[], Double> response) {
    return seed -> {
      Features x = source.apply(seed);
      SplittableRandom random = Run.seeded(seed).random("formula");
      int[] columns = Indices.first(Indices.shuffled(x.names().size(), random), signals);
      double[][] rows = Matrices.of(x.rows(), signals, (i, j) -> x.store().column(columns[j])[i]);
      double[] y =
          Stream.of(rows)
              .mapToDouble(row -> response.applyAsDouble(row, random.nextGaussian()))
              .toArray();
      return new Planted(
          Dataset.of(x, Target.numeric("y", y)), Set.copyOf(Indices.take(x.names(), columns)));
    };
  }

  /** After the response is made, one value in 200 of every feature is multiplied by 100. */
  private static LongFunction<Planted> mistyped(LongFunction<Planted> design) {
    return seed -> {
      Planted clean = design.apply(seed);
      SplittableRandom random = Run.seeded(seed).random("mistyped");
      float[][] x = clean.data().features().store().columns();
      double[][] typed =
          Matrices.of(
              x.length, x[0].length, (j, i) -> x[j][i] * (random.nextInt(200) == 0 ? 100 : 1));
      return new Planted(Dataset.of(Simulation.named(typed), clean.data().target()), clean.truth());
    };
  }

  private static void measure(
      Harness harness, String name, LongFunction<Planted> design, EKnockoff settings, double floor)
      throws IOException {
    new Board(harness, SETS, RATES).row(name, design, settings, floor);
  }

  /**
   * The target is a term of x1 and x2, or of x1, and null columns are noisy copies of that term.
   */
  private static LongFunction<Planted> proxies(boolean xor, int copies) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("proxies");
      double[][] x = Gaussians.autoregressive(1000, 50, 0, random);
      double[] term =
          IntStream.range(0, x[0].length)
              .mapToDouble(i -> xor ? Math.signum(x[0][i] * x[1][i]) : Math.sin(3 * x[0][i]))
              .toArray();
      Features.Builder table = Features.builder();
      IntStream.range(0, x.length).forEach(j -> table.numeric("x" + (j + 1), x[j]));
      // From a near copy to a rough one.
      double noise = random.nextDouble(0.1, 1);
      for (int copy = 0; copy < copies; copy++) {
        table.numeric(PROXY + copy, Gaussians.noisy(term, noise, random));
      }
      double[] y = Gaussians.noisy(term, 1, random);
      return new Planted(
          Dataset.of(table.build(), Target.numeric("y", y)),
          xor ? Set.of("x1", "x2") : Set.of("x1"));
    };
  }

  private static void proxy(Harness harness, String name, LongFunction<Planted> design)
      throws IOException {
    measure(harness, name, design, USUAL, 0);
    if (harness.wants(name)) {
      double share = harness.measure(name, SETS, design, USUAL, RATES).proxies();
      harness.verdict(
          Text.format("  a proxy is selected in %.3f of the data sets", share),
          share <= RATES.get(0).level());
    }
  }

  /** Both programs on the same data sets, one at a time. */
  private static void beside(Harness harness, Row row) throws IOException, InterruptedException {
    Outcomes ours = new Outcomes(RATES.get(0));
    Outcomes theirs = new Outcomes(RATES.get(0));
    int sets = Math.min(BESIDE, harness.number("sets", BESIDE));
    double[][] seconds = new double[2][sets];
    Path table = harness.file("ranger.csv");
    for (int set = 0; set < sets; set++) {
      Planted planted = row.design.apply(harness.number("from", 1) + set);
      seconds[0][set] = Timing.warm(1, () -> USUAL.analyze(planted.data())).median();
      Evidence evidence = USUAL.analyze(planted.data());
      ours.add(evidence, planted);
      Timing.write(table, planted.data());
      Iterator<String> lines =
          Timing.execute("Rscript", "benchmarks/peers/ranger.R", table).lines().iterator();
      seconds[1][set] = Timing.numbers(lines.next())[0];
      theirs.add(Timing.findings(lines.next()), planted.truth());
    }
    Files.delete(table);
    System.out.println(
        Text.format(
            "ranger on %-20s %d sets; error, power: ours %s in %s; ranger %s in %s",
            row.name,
            sets,
            TallTables.cell(List.of(ours)),
            new Timing(seconds[0]),
            TallTables.cell(List.of(theirs)),
            new Timing(seconds[1])));
  }
}
