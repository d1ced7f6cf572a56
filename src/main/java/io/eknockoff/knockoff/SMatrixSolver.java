package io.eknockoff.knockoff;

import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Lanczos;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Finds a block-diagonal S between 0 and 2 R by exact steps S += delta v v'. It keeps M = (2 R -
 * S)^-1 by rank-one updates, so a step costs p^2. The diagonal blocks of R are identities.
 */
final class SMatrixSolver {
  private static final int MOST_SWEEPS = 60; // MVR and entropy settle in under twenty
  private static final int SDP_SWEEPS = 150; // which shrink the barrier 2000 times
  private static final double BARRIER_DECAY = 0.95; // faster, and early entries take all the room
  private static final int REFRESH = 25; // sweeps after which the updates' rounding is cleared
  private static final int PAIRED = 8; // neighbours in a block, so that a large one costs no cube
  private static final int STEPS = 40; // of Lanczos's method; the start must be feasible
  private static final double INSIDE = 0.9; // of the edge, to allow for that estimate's error
  private static final double LEAST = 1e-6; // of a diagonal entry, so that S stays definite
  private static final double DECAYED = 1e-30; // smaller entries would turn subnormal, and slow

  private final double[][] correlation;
  private final int[] starts;
  private final List<double[][]> blocks = new ArrayList<>();
  private double[][] inverse = {};

  /** Block b covers [starts[b], starts[b + 1]). */
  private SMatrixSolver(double[][] correlation, int[] starts, double share) {
    this.correlation = correlation;
    this.starts = starts;
    for (int b = 0; b + 1 < starts.length; b++) {
      blocks.add(Matrices.scaled(Matrices.identity(starts[b + 1] - starts[b]), share));
    }
  }

  /** The blocks of S, to about the given relative accuracy. */
  static List<double[][]> solve(
      double[][] correlation, int[] starts, Construction construction, double tolerance) {
    double[][] precision = Cholesky.invert(correlation);
    UnaryOperator<double[]> times = v -> Matrices.times(new double[][] {v}, precision)[0];
    double least = 1 / Lanczos.largest(times, precision.length, STEPS);
    SMatrixSolver solver = new SMatrixSolver(correlation, starts, Math.min(1, least) * INSIDE);
    double barrier = Math.min(0.5, 2 * least);
    int sweeps = construction == Construction.SDP ? SDP_SWEEPS : MOST_SWEEPS;
    for (int sweep = 0; sweep < sweeps; sweep++) {
      Run.checkInterrupt();
      if (sweep % REFRESH == 0) {
        solver.refresh();
      }
      if (construction == Construction.SDP) {
        solver.sweepToward(barrier * Math.pow(BARRIER_DECAY, sweep));
      } else if (solver.sweep(construction == Construction.MVR) < tolerance) {
        break;
      }
    }
    return solver.blocks;
  }

  private void refresh() {
    double[][] gap = Matrices.scaled(correlation, 2);
    for (int b = 0; b < blocks.size(); b++) {
      double[][] block = blocks.get(b);
      for (int i = 0; i < block.length; i++) {
        for (int j = 0; j < block.length; j++) {
          gap[starts[b] + i][starts[b] + j] -= block[i][j];
        }
      }
    }
    inverse = Cholesky.invert(gap);
  }

  /** Takes each diagonal entry to within {@code barrier} of the edge. */
  private void sweepToward(double barrier) {
    for (int b = 0; b < blocks.size(); b++) {
      double[][] block = blocks.get(b);
      for (int i = 0; i < block.length; i++) {
        double[] pushed = inverse[starts[b] + i].clone();
        double a = pushed[starts[b] + i];
        double next =
            Math.max(Math.min(LEAST, block[i][i]), Math.min(1, block[i][i] + 1 / a - barrier));
        step(block, i, i, pushed, a, next - block[i][i]);
      }
    }
  }

  /**
   * Steps along every unit vector, and sums of two within a block; returns the largest relative
   * step.
   */
  private double sweep(boolean variance) {
    double largest = 0;
    for (int g = 0; g < blocks.size(); g++) {
      double[][] block = blocks.get(g);
      double[][] own = Matrices.invert(block);
      for (int i = 0; i < block.length; i++) {
        for (int j = i; j < Math.min(block.length, i + PAIRED); j++) {
          double[] pushed = along(inverse, starts[g] + i, starts[g] + j);
          double[] pulled = along(own, i, j);
          double a = pushed[starts[g] + i] + (i == j ? 0 : pushed[starts[g] + j]);
          double b = pulled[i] + (i == j ? 0 : pulled[j]);
          double r = variance ? Math.sqrt(Vectors.dot(pushed, pushed)) : a;
          double q = variance ? Math.sqrt(Vectors.dot(pulled, pulled)) : b;
          double delta = (q - r) / (r * b + q * a);
          step(block, i, j, pushed, a, delta);
          addOuter(own, -delta / (1 + delta * b), pulled);
          largest = Math.max(largest, Math.abs(delta * b));
        }
      }
    }
    return largest;
  }

  private static double[] along(double[][] matrix, int i, int j) {
    double[] product = matrix[i].clone();
    Vectors.axpy(i == j ? 0 : 1, matrix[j], product);
    return product;
  }

  private void step(double[][] block, int i, int j, double[] pushed, double a, double delta) {
    double[] direction = new double[block.length];
    direction[i] = 1;
    direction[j] = 1;
    addOuter(block, delta, direction);
    addOuter(inverse, delta / (1 - delta * a), pushed);
  }

  private static void addOuter(double[][] matrix, double weight, double[] vector) {
    for (int i = 0; i < matrix.length; i++) {

      if (Math.abs(weight * vector[i]) > DECAYED) {
        Vectors.axpy(weight * vector[i], vector, matrix[i]);
      }
    }
  }
}
