package io.eknockoff.benchmarks;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Planted;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Designs whose columns are made from each other or from the target, so that a few explain it as
 * well as all the true ones do.
 */
final class Derived {
  private static final int ROWS = 600;
  private static final int OTHERS = 80; // unrelated null columns
  private static final int LEVELS = 8;

  private Derived() {}

  /**
   * Scales whose items all matter alike, each beside its total, which does not.
   *
   * @param rho the correlation of any two items of a scale
   * @param noise the spread that is added to a standardised total
   */
  static LongFunction<Planted> totals(
      int scales, int items, double rho, double noise, double weight) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("derived");
      Features.Builder table = others(random);
      Set<String> truth = new HashSet<>();
      double[] y = normal(1, random);
      for (int scale = 0; scale < scales; scale++) {
        double[] shared = normal(Math.sqrt(rho), random);
        double[] total = normal(noise, random);
        for (int item = 0; item < items; item++) {
          double[] values = normal(Math.sqrt(1 - rho), random);
          Vectors.axpy(1, shared, values);
          Vectors.axpy(1 / Math.sqrt(items * (1 + (items - 1) * rho)), values, total);
          Vectors.axpy(weight, values, y);
          truth.add("item" + scale + "." + item);
          table.numeric("item" + scale + "." + item, values);
        }
        table.numeric("total" + scale, total);
      }
      return new Planted(Dataset.of(table.build(), Target.numeric("y", y)), truth);
    };
  }

  /** Categories that matter, each beside a null number that is its levels' effect plus noise. */
  static LongFunction<Planted> categories(int count, double noise, double weight) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("derived");
      Features.Builder table = others(random);
      Set<String> truth = new HashSet<>();
      double[] y = normal(1, random);
      for (int c = 0; c < count; c++) {
        double[] effects = normal(1, random);
        int[] levels = random.ints(ROWS, 0, LEVELS).toArray();
        double[] number = normal(noise, random);
        Vectors.axpy(1, Indices.take(effects, levels), number);
        Vectors.axpy(weight, Indices.take(effects, levels), y);
        truth.add("kind" + c);
        table.categorical(
            "kind" + c, Arrays.stream(levels).mapToObj(level -> "level" + level).toList());
        table.numeric("number" + c, number);
      }
      return new Planted(Dataset.of(table.build(), Target.numeric("y", y)), truth);
    };
  }

  /**
   * Classes whose means differ in some columns, by so much that a few of them separate the classes.
   */
  static LongFunction<Planted> clusters(int classes, int markers, double distance) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("derived");
      Features.Builder table = others(random);
      Set<String> truth = new HashSet<>();
      int[] codes = random.ints(ROWS, 0, classes).toArray();
      for (int j = 0; j < markers; j++) {
        double[] values = normal(1, random);
        Vectors.axpy(
            distance,
            Arrays.stream(Indices.take(Indices.shuffled(classes, random), codes))
                .asDoubleStream()
                .toArray(),
            values);
        truth.add("marker" + j);
        table.numeric("marker" + j, values);
      }
      return new Planted(
          Dataset.of(
              table.build(), Target.classes("y", Arrays.stream(codes).asDoubleStream().toArray())),
          truth);
    };
  }

  private static Features.Builder others(SplittableRandom random) {
    Features.Builder table = Features.builder();
    IntStream.range(0, OTHERS).forEach(j -> table.numeric("other" + j, normal(1, random)));
    return table;
  }

  private static double[] normal(double spread, SplittableRandom random) {
    return DoubleStream.generate(() -> spread * random.nextGaussian()).limit(ROWS).toArray();
  }
}
