package io.eknockoff.simulate;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/**
 * Known responses to plant on any features. With standardised features, a is the signals' sum, each
 * times plus or minus A / sqrt(n).
 */
@Internal
public enum Response {
  /** y = a + noise. */
  STRAIGHT,
  /** y = 2 tanh a + a^2 / 4 + noise. */
  CURVED;

  /** Standard normal noise. */
  public static final Noise NORMAL = (row, random) -> random.nextGaussian();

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
    for (int u : Simulation.anywhere(signals, candidates.size(), random)) {
      int[] columns = candidates.get(u).columns();
      int column = columns[random.nextInt(columns.length)];
      truth.add(features.columns().get(column).name());
      double weight = (random.nextBoolean() ? strength : -strength) / Math.sqrt(y.length);
      Vectors.axpy(weight, Vectors.doubles(features.store().column(column)), y);
    }
    DoubleUnaryOperator shape = a -> this == STRAIGHT ? a : 2 * Math.tanh(a) + a * a / 4;
    Arrays.setAll(y, i -> shape.applyAsDouble(y[i]) + noise.at(i, random));
    return new Planted(Dataset.of(features, Target.numeric("planted", y)), truth);
  }
}
