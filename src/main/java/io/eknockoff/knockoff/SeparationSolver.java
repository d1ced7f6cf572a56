package io.eknockoff.knockoff;

import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Lanczos;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds a block-diagonal S between 0 and 2 R by exact steps S += delta v v'. It keeps M = (2 R -
 * S)^-1 by rank-one updates, so a step costs p^2. The diagonal blocks of R are identities.
 */
final class SeparationSolver {
  private static final int MOST_SWEEPS = 60;
  private static final int SDP_SWEEPS = 150;
  private static final int REFRESH = 25;
  private static final int PAIRED = 8;

  private final double[][] correlation;
  private final int[] starts;
  private final List<double[][]> blocks = new ArrayList<>();
  private double[][] inverse = {};

  /** Block b covers [starts[b], starts[b + 1]). */
  private SeparationSolver(double[][] correlation, int[] starts, double share) {
    this.correlation = correlation;
    this.starts = starts;
    for (int b = 0; b + 1 < starts.length; b++) {
      blocks.add(Dense.scaled(Dense.identity(starts[b + 1] - starts[b]), share));
    }
  }

  /** The blocks of S, to about the given relative accuracy. */
  static List<double[][]> solve(
      double[][] correlation, int[] starts, Construction construction, double tolerance) {
    double[][] precision = Cholesky.invert(correlation);
    double least =
        1
            / Lanczos.largest(
                v -> Dense.times(new double[][] {v}, precision)[0], precision.length, 40);
    SeparationSolver solver = new SeparationSolver(correlation, starts, Math.min(1, least) * 0.9);
    double barrier = Math.min(0.5, 2 * least);
    for (int sweep = 0;
        sweep < (construction == Construction.SDP ? SDP_SWEEPS : MOST_SWEEPS);
        sweep++) {
      Run.checkInterrupt();
      if (sweep % REFRESH == 0) {
        solver.refresh();
      }
      if (construction == Construction.SDP) {
        solver.sweepToward(barrier * Math.pow(0.95, sweep));
      } else if (solver.sweep(construction == Construction.MVR) < tolerance) {
        break;
      }
    }
    return solver.blocks;
  }

  private void refresh() {
    double[][] gap = Dense.scaled(correlation, 2);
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

  /**
   * Takes each diagonal entry to within {@code barrier} of the edge; never quite to zero, so that S
   * stays definite.
   */
  private void sweepToward(double barrier) {
    for (int b = 0; b < blocks.size(); b++) {
      double[][] block = blocks.get(b);
      for (int i = 0; i < block.length; i++) {
        double[] pushed = inverse[starts[b] + i].clone();
        double a = pushed[starts[b] + i];
        double next =
            Math.max(Math.min(1e-6, block[i][i]), Math.min(1, block[i][i] + 1 / a - barrier));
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
      double[][] own = Dense.invert(block);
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
      // Entries that have decayed to nothing would cost dearly as subnormal numbers.
      if (Math.abs(weight * vector[i]) > 1e-30) {
        Vectors.axpy(weight * vector[i], vector, matrix[i]);
      }
    }
  }
}
