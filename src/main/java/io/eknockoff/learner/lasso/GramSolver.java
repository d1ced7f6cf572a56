package io.eknockoff.learner.lasso;

import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;

/** Least squares on covariances, so that a step's cost does not grow with the rows. */
final class GramSolver implements Solver {
  private static final int MAX_SWEEPS = 20_000; // reached only by near copies
  private static final float CONSTANT = 1e-6f; // a variance that is only rounding

  private final WorkingSet set;
  private final Moments.Part moments;
  private final int[] barred;
  private double[] weights;

  GramSolver(WorkingSet set, Moments.Part moments, double[] start, int[] barred) {
    this.set = set;
    this.moments = moments;
    this.weights = start;
    this.barred = barred;
  }

  @Override
  public Solver from(LinearFit start, int[] others) {
    return new GramSolver(set, moments, set.weights(start)[0], others);
  }

  @Override
  public LinearFit solve(double penalty, double tolerance) {
    weights = Arrays.copyOf(weights, set.size());
    double[] penalties = set.penalties(penalty, barred);
    float[][] covariance = moments.covariance;
    float[] gradient = Vectors.floats(moments.withResponse);
    float[] variances = new float[weights.length];
    for (int j = 0; j < weights.length; j++) {
      variances[j] = covariance[j][j];
      if (weights[j] != 0) {
        Vectors.axpy((float) -weights[j], covariance[j], gradient);
      }
    }
    int sweeps = 0;
    while (sweep(covariance, variances, gradient, penalties, tolerance * NEGLIGIBLE) > tolerance
        && ++sweeps < MAX_SWEEPS) {
      Run.checkInterrupt();
    }
    double intercept = moments.responseMean - Vectors.dot(weights, moments.means);
    return LinearFit.sparse(
        set.columns(), new double[][] {weights}, new double[] {intercept}, penalty);
  }

  private double sweep(
      float[][] covariance,
      float[] variances,
      float[] gradient,
      double[] penalties,
      double negligible) {
    double largest = 0;
    for (int j = 0; j < weights.length; j++) {
      if ((weights[j] == 0 && Math.abs(gradient[j]) <= penalties[j] * (1 + ROUNDING))
          || variances[j] < CONSTANT) {
        continue;
      }
      double next =
          Solver.shrink(gradient[j] + variances[j] * weights[j], penalties[j]) / variances[j];
      double step = next - weights[j];
      double gain = step * step * variances[j];
      if (gain > negligible || next == 0) {
        weights[j] = next;
        Vectors.axpy((float) -step, covariance[j], gradient);
        largest = Math.max(largest, gain);
      }
    }
    return largest;
  }
}
