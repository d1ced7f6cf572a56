package io.eknockoff.family;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * Ordered classes, by proportional odds (McCullagh, 1980): F(k) = P(grade at most k) = logistic(cut
 * k - score). The cuts are fitted anew beside any scores. The residual of a row of grade k is F(k)
 * + F(k - 1) - 1, and its variance is (1 - the sum of the chances' cubes) / 3.
 */
@Internal
public final class Ordinal extends Scored {
  private static final long serialVersionUID = 1L;
  private static final double END = 700; // stands for the infinite outer cuts
  private static final double PHANTOM = 1e-3; // rows added to each grade, which may be absent
  private static final double FLATTER = 0.346; // (16 sqrt 3 / 15 pi)^2, for a normal score
  private static final int MOST_STEPS = 50; // of Newton's method; most fits take three
  private static final double SETTLED = 1e-4; // a step whose square is a float's rounding
  private static final double LONGEST = 2; // step, beyond which the curvature is another

  private final int[] grades;
  private final int count;

  private Ordinal(int[] grades, int count, double[][] tuning) {
    super(tuning);
    this.grades = grades;
    this.count = count;
  }

  /** The family of these rows' grades, from 0 to below a count. */
  public static Family of(double[] codes, int count) {
    int[] grades = Arrays.stream(codes).mapToInt(code -> (int) code).toArray();
    return new Ordinal(grades, count, new double[0][]).tuned();
  }

  @Override
  int rows() {
    return grades.length;
  }

  @Override
  Scored with(int[] rows, double[][] tuning) {
    return new Ordinal(Indices.take(grades, rows), count, tuning);
  }

  @Override
  public int[] strata(double[] y) {
    return grades;
  }

  /** Grade k lies between the cuts k and k + 1. */
  private double[] cuts(float[] scores, double[] odds, float[] weights) {
    double phantom = PHANTOM * Vectors.mean(weights);
    double[] sizes = new double[count];
    Arrays.fill(sizes, phantom);
    IntStream.range(0, grades.length).forEach(i -> sizes[grades[i]] += weights[i]);
    double total = Arrays.stream(sizes).sum();
    double mean = Vectors.dot(scores, weights) / total;
    double variance = Vectors.dot(Vectors.times(scores, scores), weights) / total - mean * mean;
    double[] cuts = new double[count + 1];
    cuts[0] = -END;
    cuts[count] = END;
    double below = 0;
    for (int k = 1; k < count; k++) {
      below += sizes[k - 1];
      cuts[k] =
          mean + Math.log(below / (total - below)) * Math.sqrt(1 + FLATTER * Math.max(0, variance));
    }
    int steps = 0;
    while (improve(cuts, odds, weights, sizes, phantom, exp(mean)) > SETTLED
        && ++steps < MOST_STEPS) {
      Run.checkInterrupt();
    }
    return cuts;
  }

  /** One Newton step for the inner cuts, which keeps them in order; returns its size. */
  private double improve(
      double[] cuts, double[] odds, float[] weights, double[] sizes, double phantom, double usual) {
    double[] scales = scales(cuts);
    double[] gradient = new double[count + 1];
    double[][] curvature = new double[count + 1][count + 1];
    for (int i = 0; i < grades.length + count; i++) {
      boolean real = i < grades.length;
      int k = real ? grades[i] : i - grades.length;
      double weight = real ? weights[i] : phantom;
      double low = 1 / (1 + (real ? odds[i] : usual) * scales[k]);
      double high = 1 / (1 + (real ? odds[i] : usual) * scales[k + 1]);
      gradient[k] -= weight * low;
      gradient[k + 1] += weight * (1 - high);
      curvature[k][k] += weight * low * (1 - low);
      curvature[k + 1][k + 1] += weight * high * (1 - high);
    }
    for (int k = 0; k < count; k++) {
      double push = 1 / Math.expm1(cuts[k + 1] - cuts[k]);
      double bend = sizes[k] * push * (1 + push);
      gradient[k] -= sizes[k] * push;
      gradient[k + 1] += sizes[k] * push;
      curvature[k][k] += bend;
      curvature[k + 1][k + 1] += bend;
      curvature[k + 1][k] -= bend;
    }
    int[] inner = IntStream.range(1, count).toArray();
    double[] step =
        Matrices.solve(
            Matrices.cholesky(Matrices.take(curvature, inner), 0), Indices.take(gradient, inner));
    double size = Arrays.stream(step).map(Math::abs).max().orElse(0);
    double length = Math.min(1, LONGEST / size);
    for (int k = 1; k < step.length; k++) {
      double closing = step[k - 1] - step[k];
      length = closing > 0 ? Math.min(length, (cuts[k + 1] - cuts[k]) / closing / 2) : length;
    }
    for (int k = 0; k < step.length; k++) {
      cuts[k + 1] += length * step[k];
    }
    return size;
  }

  private static double[] scales(double[] cuts) {
    return Arrays.stream(cuts).map(cut -> Math.exp(-cut)).toArray();
  }

  private static double[] odds(float[] scores) {
    return Arrays.stream(Vectors.doubles(scores)).map(Scored::exp).toArray();
  }

  /** -log(1 - exp(low - high)), the part of a grade's loss that no score moves. */
  private static double narrowness(double[] cuts, int grade) {
    return -Math.log(-Math.expm1(cuts[grade] - cuts[grade + 1]));
  }

  @Override
  Likelihood at(float[] scores, float[] weights) {
    double[] odds = odds(scores);
    double[] cuts = cuts(scores, odds, weights);
    double[] scales = scales(cuts);
    float[] residual = new float[odds.length];
    float[] variances = new float[odds.length];
    float[] curvatures = new float[odds.length];
    for (int i = 0; i < odds.length; i++) {
      double low = 0;
      double cubes = 0;
      for (int k = 0; k < count; k++) {
        double high = 1 / (1 + odds[i] * scales[k + 1]);
        cubes += (high - low) * (high - low) * (high - low);
        if (k == grades[i]) {
          residual[i] = (float) (high + low - 1);
          curvatures[i] = (float) (high * (1 - high) + low * (1 - low));
        }
        low = high;
      }
      variances[i] = (float) ((1 - cubes) / 3);
    }
    return new OneScore(
        residual,
        variances,
        curvatures,
        i ->
            Math.log1p(odds[i] * scales[grades[i] + 1])
                + Math.log1p(1 / (odds[i] * scales[grades[i]]))
                + narrowness(cuts, grades[i]));
  }

  @Override
  double[][] beside(float[] scores, float[] weights) {
    double[] cuts = cuts(scores, odds(scores), weights);
    return new double[][] {
      Arrays.stream(grades).mapToDouble(k -> -cuts[k + 1]).toArray(),
      Arrays.stream(grades).mapToDouble(k -> cuts[k]).toArray(),
      Arrays.stream(grades).mapToDouble(k -> narrowness(cuts, k)).toArray()
    };
  }

  @Override
  public INDArray losses(INDArray scores, INDArray observed) {
    try (Scope scope = new Scope()) {
      INDArray below =
          exp(Broadcasts.ADD.eachRow(scope.copy(scores).negi(), part(observed, 1))).addi(1);
      exp(Broadcasts.ADD.eachRow(scores, part(observed, 0))).addi(1).muli(below);
      return Broadcasts.ADD.eachRow(Transforms.log(scores, false), part(observed, 2));
    }
  }

  @Override
  public String meaning() {
    return "log odds ratio of a higher grade";
  }

  @Override
  public String toString() {
    return "ordinal";
  }
}
