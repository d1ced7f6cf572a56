package io.eknockoff.benchmarks;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Planted;
import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Targets with a value for each pair of two variables' values, and a null copy of that table. */
public final class Timetables {
  private static final int ROWS = 1000;

  private Timetables() {}

  /** A random value for each pair of levels of two categories. */
  static Planted categories(long seed) {
    SplittableRandom random = Run.seeded(seed).random("categories");
    int[] first = random.ints(ROWS, 0, 6).toArray();
    int[] second = random.ints(ROWS, 0, 6).toArray();
    double[] values = random.doubles(36, -1.7, 1.7).toArray();
    double[] shape =
        IntStream.range(0, ROWS).mapToDouble(i -> values[6 * first[i] + second[i]]).toArray();
    Features table =
        nulls(shape, 1, random)
            .categorical("first", Arrays.stream(first).mapToObj(level -> "a" + level).toList())
            .categorical("second", Arrays.stream(second).mapToObj(level -> "b" + level).toList())
            .build();
    return new Planted(
        Dataset.of(table, Target.numeric("y", Gaussians.noisy(shape, 1, random))),
        Set.of("first", "second"));
  }

  /** A log-normal target with two peaks on a working day, and one on any other. */
  public static Planted rushHours(long seed) {
    SplittableRandom random = Run.seeded(seed).random("hours");
    double[] hour = random.ints(ROWS, 0, 24).asDoubleStream().toArray();
    double[] working = random.doubles(ROWS).map(u -> u < 5.0 / 7 ? 1 : 0).toArray();
    double[] shape = new double[ROWS];
    Arrays.setAll(
        shape,
        i -> working[i] > 0 ? peak(hour[i], 8, 2) + peak(hour[i], 17, 3) : peak(hour[i], 14, 20));
    Features table =
        nulls(shape, 0.3, random).numeric("hour", hour).numeric("working", working).build();
    double[] y = Arrays.stream(Gaussians.noisy(shape, 0.3, random)).map(Math::exp).toArray();
    return new Planted(Dataset.of(table, Target.numeric("y", y)), Set.of("hour", "working"));
  }

  /** The same target, which also grows with a third column. */
  static Planted growingRushHours(long seed) {
    Dataset plain = rushHours(seed).data();
    float[] third = plain.features().store().column(plain.features().names().indexOf("x1"));
    double[] y = new double[ROWS];
    Arrays.setAll(y, i -> plain.target().values()[i] * Math.exp(third[i] / 2));
    return new Planted(
        Dataset.of(plain.features(), Target.numeric("y", y)), Set.of("hour", "working", "x1"));
  }

  private static double peak(double hour, double at, double width) {
    return 2 * Math.exp(-(hour - at) * (hour - at) / width);
  }

  private static Features.Builder nulls(double[] shape, double noise, SplittableRandom random) {
    Features.Builder table =
        Features.builder().numeric(Shapes.PROXY, Gaussians.noisy(shape, noise, random));
    double[][] x = Gaussians.autoregressive(ROWS, 10, 0.5, random);
    IntStream.range(0, x.length).forEach(j -> table.numeric("x" + (j + 1), x[j]));
    return table;
  }
}
