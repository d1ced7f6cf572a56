package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.ranking.NaturalRanking;

/**
 * Designs that were built to defeat the default. They have no target: the rows show how often it
 * fails, and how often it then says so.
 */
final class Failures {
  private static final int SETS = 100;
  private static final int ROWS = 1000;
  private static final int WIDTH = 20;
  private static final ErrorRate USUAL = ErrorRate.fdr(0.1);
  private static final ErrorRate STRICT = ErrorRate.kFwer(1, 0.05);

  private Failures() {}

  static void run(Harness harness) {
    Map<String, LongFunction<Planted>> designs = new LinkedHashMap<>();
    designs.put("copy of a wave of a product", copy(x -> Math.sin(2 * x[0] * x[1]), 2, 1));
    designs.put("copy of a maximum", copy(NumberUtils::max, 3, 1));
    designs.put("copy of a bump", copy(x -> Math.exp(-StatUtils.sumSq(x)), 3, 1));
    designs.put("copy of a very fast wave", copy(x -> Math.sin(20 * x[0]), 1, 1));
    designs.put("copy of a folded sum", copy(x -> Math.abs(StatUtils.sum(x)), 3, 1));
    designs.put("copy of a folded sum, quiet", copy(x -> Math.abs(StatUtils.sum(x)), 3, 0.05));
    designs.put("copy of rush hours, and growth", Timetables::growingRushHours);
    designs.put("codes of 999", Failures::codes);
    designs.put("mostly zero", mostlyZero(UnaryOperator.identity()));
    designs.put("mostly zero, as ranks", mostlyZero(y -> new NaturalRanking().rank(y)));
    designs.forEach(
        (name, design) -> {
          if (harness.wants(name)) {
            print(name, harness.each(name, SETS, seed -> measure(design.apply(seed), seed)));
          }
        });
  }

  /** The FDP and the power; whether the strict selection errs; and whether it does so unawares. */
  private static double[] measure(Planted planted, long seed) {
    Evidence evidence =
        EKnockoff.withDefaults().withSeed(seed).withThreads(1).analyze(planted.data());
    Outcomes usual = new Outcomes(USUAL);
    Outcomes strict = new Outcomes(STRICT);
    usual.add(evidence, planted);
    strict.add(evidence, planted);
    double silent = evidence.select(STRICT).doubts().isEmpty() ? strict.error() : 0;
    return new double[] {usual.error(), usual.power(), strict.error(), silent};
  }

  private static void print(String name, List<double[]> sets) {
    double[] sums = new double[4];
    sets.forEach(set -> Arrays.setAll(sums, k -> sums[k] + set[k]));
    System.out.println(
        Text.format(
            "%-32s %d sets; FDR 0.1: error %.3f, power %.3f;"
                + " 1-FWER 0.05: %.0f sets with a false selection, %.0f of them with no doubt",
            name, sets.size(), sums[0] / sets.size(), sums[1] / sets.size(), sums[2], sums[3]));
  }

  /**
   * The target is a term of some columns plus noise, and a null column is that term plus noise of
   * spread 0.3. The term has the spread 1.
   */
  private static LongFunction<Planted> copy(
      ToDoubleFunction<double[]> shape, int signals, double noise) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("copy");
      double[][] x = Gaussians.autoregressive(ROWS, WIDTH, 0.5, random);
      double[] term =
          StatUtils.normalize(Arrays.stream(signals(x, signals)).mapToDouble(shape).toArray());
      Features.Builder table = Features.builder();
      IntStream.range(0, WIDTH).forEach(j -> table.numeric("x" + (j + 1), x[j]));
      table.numeric(Shapes.PROXY, Gaussians.noisy(term, 0.3, random));
      return planted(table.build(), Gaussians.noisy(term, noise, random), signals);
    };
  }

  /** After the response is made, a tenth of each true column's values become 999. */
  private static Planted codes(long seed) {
    SplittableRandom random = Run.seeded(seed).random("codes");
    double[][] x = Gaussians.autoregressive(ROWS, WIDTH, 0.8, random);
    double[] sum = Arrays.stream(signals(x, 3)).mapToDouble(StatUtils::sum).toArray();
    for (int k = 0; k < 3; k++) {
      x[place(k)] =
          Arrays.stream(x[place(k)]).map(v -> random.nextInt(10) == 0 ? 999 : v).toArray();
    }
    return planted(Simulation.named(x), Gaussians.noisy(sum, 1, random), 3);
  }

  /** Five columns decide whether the target is zero, as in 70% of the rows, and else its log. */
  private static LongFunction<Planted> mostlyZero(UnaryOperator<double[]> transform) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("zeros");
      double[][] x = Gaussians.autoregressive(ROWS, WIDTH, 0.5, random);
      double[] sum = Arrays.stream(signals(x, 5)).mapToDouble(v -> StatUtils.sum(v) / 4).toArray();
      double[] occurs = Gaussians.noisy(sum, 1, random);
      double cut = StatUtils.percentile(occurs, 70);
      double[] y = Gaussians.noisy(sum, 2, random);
      Arrays.setAll(y, i -> occurs[i] > cut ? Math.exp(y[i]) : 0);
      return planted(Simulation.named(x), transform.apply(y), 5);
    };
  }

  /** The true columns are the first, the fourth, the seventh and so on. */
  private static int place(int signal) {
    return 3 * signal;
  }

  private static double[][] signals(double[][] x, int count) {
    return Matrices.of(ROWS, count, (i, k) -> x[place(k)][i]);
  }

  private static Planted planted(Features x, double[] y, int signals) {
    Set<String> truth =
        IntStream.range(0, signals).mapToObj(k -> "x" + (place(k) + 1)).collect(Collectors.toSet());
    return new Planted(Dataset.of(x, Target.numeric("y", y)), truth);
  }
}
