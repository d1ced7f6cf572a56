package io.eknockoff.simulate;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Known responses to plant on any features. Every signal has about the z-score A that it would have
 * alone. With standardised features, a is the signals' sum, each times plus or minus A / sqrt(n).
 */
@Internal
public enum Response {
  /** y = a + noise. */
  STRAIGHT,
  /** y = 2 tanh a + a^2 / 4 + noise. */
  CURVED,
  /**
   * The sum of +-sin(1.5 u + a random phase), plus u1 u2, all times A sqrt(2 / n), and noise; u is
   * a signal's standardised rank.
   */
  SMOOTH,
  /**
   * The sum of +-b, plus 1.5 times +-b1 b2, +-b3 b4, ..., all times 2 A / sqrt(n), and noise; b
   * says whether a signal passes a random quantile between 0.25 and 0.75.
   */
  STEPS,
  /** A straight response of which one value in a hundred is then multiplied by 100. */
  OUTLIERS;

  /** Standard normal noise. */
  public static final Noise NORMAL = (row, random) -> random.nextGaussian();

  private static final double WAVE = 1.5; // radians for each standard deviation: 0.8 of a period
  private static final double JOINT = 1.5; // the height of a pair's step, beside 1 for a single one
  private static final int MISTYPED = 100; // one value in so many has lost two decimal places

  /** What is added to each row. */
  public interface Noise {
    /** One row's draw. */
    double at(int row, SplittableRandom random);
  }

  /** Plants signals of strength A at random; in a category or group, one column carries it. */
  public Planted plant(Features features, int signals, double strength, Noise noise, long seed) {
    SplittableRandom random = Run.seeded(seed).random("plant");
    List<Unit> candidates = features.varied();
    double[] y = new double[features.rows()];
    Set<String> truth = new LinkedHashSet<>();
    List<double[]> factors = new ArrayList<>();
    double size = strength / Math.sqrt(y.length);
    for (int u : Simulation.anywhere(signals, candidates.size(), random)) {
      int[] columns = candidates.get(u).columns();
      int column = columns[random.nextInt(columns.length)];
      truth.add(features.columns().get(column).name());
      double weight = random.nextBoolean() ? size : -size;
      double[] x = Vectors.doubles(features.store().column(column));
      double[] factor =
          this == SMOOTH
              ? Vectors.doubles(Vectors.standardisedRanks(x))
              : this == STEPS ? passes(x, random) : x;
      factors.add(factor);
      Vectors.axpy(weight * height(), this == SMOOTH ? wave(factor, random) : factor, y);
    }
    int pairs = this == STEPS ? signals / 2 : this == SMOOTH ? Math.min(1, signals / 2) : 0;
    int[] order = Indices.shuffled(signals, Run.seeded(seed).random("pairs"));
    for (int pair = 0; pair < pairs; pair++) {
      double weight =
          size * height() * (this == SMOOTH ? 1 : random.nextBoolean() ? JOINT : -JOINT);
      double[] first = factors.get(order[2 * pair]);
      double[] second = factors.get(order[2 * pair + 1]);
      Arrays.setAll(y, i -> y[i] + weight * first[i] * second[i]);
    }
    Arrays.setAll(y, i -> curve(y[i]) + noise.at(i, random));
    if (this == OUTLIERS) {
      int count = (y.length + MISTYPED - 1) / MISTYPED;
      Arrays.stream(Indices.shuffled(y.length, random), 0, count).forEach(i -> y[i] *= MISTYPED);
    }
    return new Planted(Dataset.of(features, Target.numeric("planted", y)), truth);
  }

  /** The mean of the response, given the signals' sum. */
  public double curve(double a) {
    return this == CURVED ? 2 * Math.tanh(a) + a * a / 4 : a;
  }

  /** The factor that gives one signal's shape a variance of about 1. */
  public double height() {
    return this == SMOOTH ? Math.sqrt(2) : this == STEPS ? 2 : 1;
  }

  private static double[] wave(double[] u, SplittableRandom random) {
    double phase = random.nextDouble(2 * Math.PI);
    return Arrays.stream(u).map(value -> Math.sin(WAVE * value + phase)).toArray();
  }

  /** A column's largest value passes even where it is the quantile, so that the step is real. */
  private static double[] passes(double[] x, SplittableRandom random) {
    double[] sorted = Arrays.stream(x).sorted().toArray();
    double cut = sorted[(int) (random.nextDouble(0.25, 0.75) * x.length)];
    return Arrays.stream(x)
        .map(value -> value > cut || value == sorted[x.length - 1] ? 1 : 0)
        .toArray();
  }
}
