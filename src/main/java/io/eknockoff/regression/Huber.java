package io.eknockoff.regression;

import io.eknockoff.control.Tails;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * Huber's robust regression, as pseudo-observations (Huber, 1981): the target with each far
 * residual cut back to a bound. Least squares on them is the robust fit.
 *
 * @param clipped the rows that were changed
 */
@Internal
public record Huber(double[] values, int[] clipped, double bound) {
  private static final double HEAVY =
      1; // excess kurtosis from which normal tails mislead: t with 10 degrees
  private static final double BOUND =
      2.5 / 0.6745; // median sizes: 2.5 sigma, which loses 0.2% on normal noise
  private static final double KEPT = 0.9; // of the rows at least, even if most residuals are equal
  private static final int STEPS = 30; // of reweighting; it usually settles in ten
  private static final double SETTLED = 0.01; // of the bound: the most that a step may move a row

  /** Whether a residual's tails are heavier than chance allows normal ones to be. */
  public static boolean isNeeded(float[] residual) {
    double[] squares = Vectors.doubles(Vectors.centre(residual.clone()));
    Arrays.setAll(squares, i -> squares[i] * squares[i]);
    int n = squares.length;
    double excess =
        n * Vectors.dot(squares, squares) / Math.pow(Arrays.stream(squares).sum(), 2) - 3;
    return excess > HEAVY + Tails.Z_975 * Math.sqrt(24.0 / n);
  }

  /** Fits by reweighted least squares, from the median. Nothing is clipped if the fit is exact. */
  public static Huber fit(List<float[]> regressors, double[] y) {
    double median = Arrays.stream(y).sorted().skip(y.length / 2).findFirst().orElseThrow();
    double[] residual = Arrays.stream(y).map(value -> value - median).toArray();
    double bound = bound(residual);
    if (bound == 0) {
      // Most values are equal, so the median gives no scale; least squares does.
      bound = Arrays.stream(residual).map(Math::abs).max().orElseThrow();
    }
    for (int step = 0; step < STEPS && bound > 0; step++) {
      float[] move = step(regressors, residual, bound);
      Vectors.axpy(-bound, Vectors.doubles(move), residual);
      bound = bound(residual);
      if (Indices.largest(Vectors.abs(move), 1, (float) SETTLED).length == 0) {
        break;
      }
    }
    double limit = bound > 0 ? bound : Double.POSITIVE_INFINITY;
    int[] clipped = Indices.where(y.length, i -> Math.abs(residual[i]) > limit);
    double[] values = y.clone();
    Arrays.stream(clipped)
        .forEach(i -> values[i] = y[i] - residual[i] + Math.signum(residual[i]) * limit);
    return new Huber(values, clipped, bound);
  }

  /** A residual with its far values cut back, as a new array. */
  public static float[] cut(float[] residual) {
    float bound = (float) bound(Vectors.doubles(residual));
    return bound > 0 ? new Ramp(0, -bound, bound, 0, 1).values(residual) : residual.clone();
  }

  private static double bound(double[] residual) {
    double[] sizes = Arrays.stream(residual).map(Math::abs).sorted().toArray();
    return Math.max(BOUND * sizes[sizes.length / 2], sizes[(int) (KEPT * sizes.length)]);
  }

  /** The change in the fit, in units of the bound. */
  private static float[] step(List<float[]> regressors, double[] residual, double bound) {
    float[] roots = new float[residual.length];
    float[] pulls = new float[residual.length];
    for (int i = 0; i < roots.length; i++) {
      double size = residual[i] / bound;
      roots[i] = (float) Math.sqrt(1 / Math.max(1, Math.abs(size)));
      pulls[i] = (float) Math.max(-1, Math.min(1, size));
    }
    double[][] gram = Gram.of(regressors.stream().map(x -> Vectors.times(x, roots)).toList());
    double[] gradient = regressors.stream().mapToDouble(x -> Vectors.dot(x, pulls)).toArray();
    double[][] factor = Matrices.cholesky(gram, ForwardSelection.DEPENDENT);
    return Vectors.combine(Matrices.solve(factor, gradient), regressors);
  }
}
