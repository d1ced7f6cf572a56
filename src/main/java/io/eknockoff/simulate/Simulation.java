package io.eknockoff.simulate;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/**
 * Gaussian features with a response whose true features are known.
 *
 * @param columns the features, one array each
 * @param signals the positions of the true features, ascending
 */
@Internal
public record Simulation(double[][] columns, double[] response, int[] signals) {
  /** The number of true features in the paper. */
  public static final int SIGNALS = 30;

  private static final double RHO = 0.5; // as in the paper
  private static final double NOISE = 0.1; // likewise

  /** The paper's design: inverse covariance 0.5^|j - k|, and a curve of the signals' mean. */
  public static Simulation paper(int rows, int features, int count, boolean first, long seed) {
    SplittableRandom random = Run.seeded(seed).random("simulate");
    int[] signals =
        first ? Indices.range(fitting(count, features)) : anywhere(count, features, random);
    Require.atLeast("The number of features", features, 1);
    Require.atLeast("The number of rows", rows, 1);
    double[][] x = Matrices.of(features, rows, (j, i) -> random.nextGaussian());
    // The covariance is tridiagonal, so each column mixes two independent ones.
    double spread = 1 / Math.sqrt(1 - RHO * RHO);
    for (int j = 0; j < features; j++) {
      for (int i = 0; i < rows; i++) {
        x[j][i] =
            (j == 0 ? 1 : spread) * x[j][i] - (j + 1 < features ? RHO * spread * x[j + 1][i] : 0);
      }
    }
    double[] y = new double[rows];
    for (int j : signals) {
      Vectors.axpy(1.0 / count, x[j], y);
    }
    for (int i = 0; i < rows; i++) {
      double a = y[i];
      y[i] = Math.sqrt(Math.abs(a)) + a + a * a + Math.sin(a) + Math.atan(a);
      y[i] += NOISE * random.nextGaussian();
    }
    return new Simulation(x, y, signals);
  }

  /** Positions drawn without replacement, ascending. */
  public static int[] anywhere(int count, int features, SplittableRandom random) {
    return Arrays.stream(Indices.shuffled(features, random), 0, fitting(count, features))
        .sorted()
        .toArray();
  }

  private static int fitting(int count, int features) {
    if (Require.atLeast("The number of signals", count, 0) > features) {
      throw new InputException("There cannot be %d signals among %d features.", count, features);
    }
    return count;
  }

  /** Columns as features x1, x2, ... */
  public static Features named(double[][] columns) {
    Features.Builder builder = Features.builder();
    List<String> names = Features.defaultNames(columns.length);
    for (int j = 0; j < columns.length; j++) {
      builder.numeric(names.get(j), columns[j]);
    }
    return builder.build();
  }

  /** The data with its truth. */
  public Planted planted() {
    Features features = named(columns);
    return new Planted(
        Dataset.of(features, Target.numeric("y", response)),
        Arrays.stream(signals).mapToObj(features.names()::get).collect(Collectors.toSet()));
  }
}
