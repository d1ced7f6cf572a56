package io.eknockoff.benchmarks;

import io.eknockoff.tensor.Matrices;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Gaussian features and covariances, for the benchmarks and the tests. */
public final class Gaussians {
  private static final double RHO = 0.5; // as in the paper

  private Gaussians() {}

  /** The covariance of the paper's design. */
  public static double[][] paperCovariance(int features) {
    double[][] covariance = new double[features][features];
    double scale = 1 / (1 - RHO * RHO);
    for (int j = 0; j < features; j++) {
      covariance[j][j] = (j == 0 ? 1 : scale) + (j + 1 < features ? RHO * RHO * scale : 0);
      if (j > 0) {
        covariance[j][j - 1] = -RHO * scale;
        covariance[j - 1][j] = -RHO * scale;
      }
    }
    return covariance;
  }

  /** Columns with covariance rho^|j - k|. */
  public static double[][] autoregressive(
      int rows, int features, double rho, SplittableRandom random) {
    double[][] x = Matrices.of(features, rows, (j, i) -> random.nextGaussian());
    double fresh = Math.sqrt(1 - rho * rho);
    for (int j = 1; j < features; j++) {
      for (int i = 0; i < rows; i++) {
        x[j][i] = rho * x[j - 1][i] + fresh * x[j][i];
      }
    }
    return x;
  }

  /** These values plus normal noise of this spread. */
  static double[] noisy(double[] values, double spread, SplittableRandom random) {
    return Arrays.stream(values).map(value -> value + spread * random.nextGaussian()).toArray();
  }
}
