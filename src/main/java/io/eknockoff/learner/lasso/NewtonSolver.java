package io.eknockoff.learner.lasso;

import io.eknockoff.family.Family;
import io.eknockoff.family.Likelihood;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;

/** Damped Newton steps for any family, one score at a time, each by coordinate descent. */
final class NewtonSolver implements Solver {
  private static final int MAX_STEPS = 200; // reached only where the classes separate
  private static final int MAX_SWEEPS = 200; // within one step; the next goes on
  private static final float FLATTEST = 1e-6f; // a row's least weight, for a finite step

  private static final double NEARLY = 100; // tolerances from the end, to try unused columns
  private static final double INEXACT = 1e-3; // of a step's first gain; the next step does the rest

  private final WorkingSet set;
  private final ColumnStore table;
  private final Family family;
  private final float[][] response;
  private final float[] shares;
  private final int[] barred;
  private final double[][] weights;
  private final double[] intercepts;
  private final float[][] scores;
  private Likelihood likelihood;

  /** The training rows' shares add up to 1, and the others' are 0. */
  NewtonSolver(
      WorkingSet set,
      ColumnStore table,
      Family family,
      float[][] response,
      float[] shares,
      LinearFit start,
      int[] barred) {
    this.set = set;
    this.table = table;
    this.family = family;
    this.response = response;
    this.shares = shares;
    this.barred = barred;
    weights = set.weights(start);
    intercepts = start.intercepts().clone();
    scores = start.scores(table);
    likelihood = family.at(scores, response, shares);
  }

  @Override
  public Solver from(LinearFit start, int[] others) {
    return new NewtonSolver(set, table, family, response, shares, start, others);
  }

  @Override
  public LinearFit solve(double penalty, double tolerance) {
    double[] penalties = set.penalties(penalty, barred);
    Arrays.setAll(weights, k -> Arrays.copyOf(weights[k], set.size()));
    boolean everyColumn = true;
    for (int step = 0; step < MAX_STEPS; step++) {
      Run.checkInterrupt();
      double gain = 0;
      for (int k = 0; k < weights.length; k++) {
        gain = Math.max(gain, improve(k, penalties, everyColumn, tolerance));
      }
      if (narrowed() || (gain <= tolerance && everyColumn)) {
        break;
      }
      everyColumn = gain <= NEARLY * tolerance;
    }
    return LinearFit.sparse(set.columns(), weights, intercepts, penalty);
  }

  /** Whether the scores had passed the family's widest; they are then scaled back to it. */
  private boolean narrowed() {
    if (Double.isInfinite(family.widestScores())) {
      return false;
    }
    float[] centred = Vectors.shift(scores[0].clone(), (float) -intercepts[0]);
    double factor =
        family.widestScores() / Math.sqrt(Vectors.dot(centred, centred) / centred.length);
    if (factor < 1) {
      Arrays.setAll(weights[0], j -> factor * weights[0][j]);
      Vectors.axpy((float) (factor - 1), centred, scores[0]);
      likelihood = family.at(scores, response, shares);
    }
    return factor < 1;
  }

  /** One Newton step for a class; returns the largest gain of a coordinate. */
  private double improve(int k, double[] penalties, boolean everyColumn, double tolerance) {
    Quadratic model = new Quadratic(k);
    double[] next = weights[k].clone();
    double first = model.sweep(next, penalties, everyColumn, tolerance * NEGLIGIBLE);
    // An inexact step will do while the model itself is still far off.
    double gain = first;
    for (int sweep = 0;
        sweep < MAX_SWEEPS && gain > Math.max(tolerance, first * INEXACT);
        sweep++) {
      gain = model.sweep(next, penalties, false, tolerance * NEGLIGIBLE);
    }
    float[] change = Vectors.shift(new float[shares.length], (float) model.intercept);
    double largest = model.intercept * model.intercept * model.total;
    for (int j = 0; j < next.length; j++) {
      double step = next[j] - weights[k][j];
      if (step != 0) {
        Vectors.axpy((float) step, table.column(set.columns()[j]), change);
        largest = Math.max(largest, step * step * model.variances[j]);
      }
    }
    // The curvature changes by at most a factor exp(|change|), so a bounded step cannot overshoot.
    float reach = 0;
    for (int i = 0; i < change.length; i++) {
      if (shares[i] > 0 && Math.abs(change[i]) > reach && likelihood.steepens(k, i, change[i])) {
        reach = Math.abs(change[i]);
      }
    }
    double length = reach > 1 ? Math.log1p(reach) / reach : 1;
    for (int j = 0; j < next.length; j++) {
      weights[k][j] = length == 1 ? next[j] : weights[k][j] + length * (next[j] - weights[k][j]);
    }
    intercepts[k] += length * model.intercept;
    Vectors.axpy((float) length, change, scores[k]);
    likelihood = family.at(scores, response, shares);
    return length == 1 ? largest : Double.POSITIVE_INFINITY;
  }

  /**
   * The loss to second order, with columns centred under its weights so that the intercept keeps
   * up.
   */
  private final class Quadratic {
    final float[] curvature = new float[shares.length];
    final float[] residual = new float[shares.length];
    final float[] scratch = new float[shares.length];
    final double[] centres = new double[set.size()];
    final double[] variances = new double[set.size()];
    final double total;
    double intercept;

    Quadratic(int k) {
      multiply(shares, likelihood.curvatures(k), curvature);
      Vectors.axpy(FLATTEST, shares, curvature);
      multiply(shares, likelihood.residual(k), residual);
      total = Vectors.mean(curvature) * shares.length;
      intercept = Vectors.mean(residual) * shares.length / total;
      Vectors.axpy((float) -intercept, curvature, residual);
    }

    double sweep(double[] next, double[] penalties, boolean everyColumn, double negligible) {
      double largest = 0;
      for (int j = 0; j < next.length; j++) {
        if (next[j] == 0 && !everyColumn) {
          continue;
        }
        float[] x = table.column(set.columns()[j]);
        double gradient = Vectors.dot(x, residual);
        if (next[j] == 0 && Math.abs(gradient) <= penalties[j] * (1 + ROUNDING)) {
          continue;
        }
        if (variances[j] == 0) {
          multiply(curvature, x, scratch);
          centres[j] = Vectors.dot(curvature, x) / total;
          variances[j] =
              Math.max(ROUNDING * total, Vectors.dot(scratch, x) - centres[j] * centres[j] * total);
        }
        double value =
            Solver.shrink(gradient + variances[j] * next[j], penalties[j]) / variances[j];
        double step = value - next[j];
        double gain = step * step * variances[j];
        if (gain > negligible || value == 0) {
          next[j] = value;
          intercept -= step * centres[j];
          descend((float) step, curvature, x, (float) centres[j], residual);
          largest = Math.max(largest, gain);
        }
      }
      return largest;
    }
  }

  private static void multiply(float[] a, float[] b, float[] product) {
    for (int i = 0; i < product.length; i++) {
      product[i] = a[i] * b[i];
    }
  }

  private static void descend(
      float step, float[] curvature, float[] x, float centre, float[] residual) {
    for (int i = 0; i < residual.length; i++) {
      residual[i] -= step * curvature[i] * (x[i] - centre);
    }
  }
}
