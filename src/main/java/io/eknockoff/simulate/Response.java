package io.eknockoff.simulate;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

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

  /** The features that can carry a signal: tested, and not constant. */
  public static List<Unit> candidates(Features features) {
    return features.units().stream()
        .filter(
            unit ->
                !unit.adjusted()
                    && Arrays.stream(unit.columns())
                        .anyMatch(j -> features.columns().get(j).kind() != Column.Kind.CONSTANT))
        .toList();
  }

  /**
   * Plants signals of strength A at random features; in a category or a group, one column carries
   * it.
   */
  public Planted plant(Features features, int signals, double strength, Noise noise, long seed) {
    SplittableRandom random = Run.seeded(seed).random("plant");
    List<Unit> candidates = candidates(features);
    double[] y = new double[features.rows()];
    Set<String> truth = new LinkedHashSet<>();
    for (int u : Simulation.anywhere(signals, candidates.size(), random)) {
      int[] columns = candidates.get(u).columns();
      int column = columns[random.nextInt(columns.length)];
      truth.add(features.columns().get(column).name());
      Vectors.axpy(
          (random.nextBoolean() ? strength : -strength) / Math.sqrt(y.length),
          Vectors.doubles(features.store().column(column)),
          y);
    }
    Arrays.setAll(
        y,
        i ->
            (this == STRAIGHT ? y[i] : 2 * Math.tanh(y[i]) + y[i] * y[i] / 4)
                + noise.at(i, random));
    return new Planted(Dataset.of(features, Target.numeric("planted", y)), truth);
  }
}
