package io.eknockoff.family;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.rootfinder.BrentSolver;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * Counts, by the negative binomial: the mean is mu = exposure times exp(score), and the variance mu
 * + a mu^2. The dispersion a makes Pearson's statistic equal its degrees of freedom, and is next to
 * 0 for Poisson counts. The loss is half the deviance.
 */
@Internal
public final class Counts extends Scored {
  private static final long serialVersionUID = 1L;
  private static final double LEAST = 1e-8; // dispersion: Poisson's variance up to a million
  private static final double MOST = 1e4; // nearly all rows are then 0
  private static final double SOLVED = 1e-3; // of the dispersion's logarithm
  private static final double SETTLED = 1.1; // a ratio of variances that moves no fit

  private final double[] counts;
  private final double[] exposures;
  private final double dispersion;

  private Counts(double[] counts, double[] exposures, double dispersion, double[][] tuning) {
    super(tuning);
    this.counts = counts;
    this.exposures = exposures;
    this.dispersion = dispersion;
  }

  /** The family of these counts, each with its positive exposure. */
  public static Family of(double[] counts, double[] exposures) {
    // The unit of exposure only moves the constant, which this keeps near 0.
    double rate = Math.max(1, Arrays.stream(counts).sum()) / Arrays.stream(exposures).sum();
    double[] expected = Arrays.stream(exposures).map(one -> one * rate).toArray();
    return new Counts(counts, expected, LEAST, new double[0][]).tuned();
  }

  /** The dispersion a. */
  public double dispersion() {
    return dispersion;
  }

  /** Each row's mean at the table's overall rate. */
  public double[] expected() {
    return exposures;
  }

  /** Whether the rows' exposures differ. */
  public boolean hasExposures() {
    return Arrays.stream(exposures).anyMatch(one -> one != exposures[0]);
  }

  @Override
  int rows() {
    return counts.length;
  }

  @Override
  Scored with(int[] rows, double[][] tuning) {
    return new Counts(
        Indices.take(counts, rows), Indices.take(exposures, rows), dispersion, tuning);
  }

  @Override
  double constant(float[] weights) {
    double total = 0;
    double expected = 0;
    for (int i = 0; i < counts.length; i++) {
      double share = weights[i] / (1 + dispersion * exposures[i]);
      total += share * counts[i];
      expected += share * exposures[i];
    }
    return Math.log(Math.max(LEAST, total / expected));
  }

  private double[] means(float[] scores) {
    double[] means = new double[scores.length];
    Arrays.setAll(
        means, i -> exposures[i] * exp(Math.max(-FARTHEST, Math.min(FARTHEST, scores[i]))));
    return means;
  }

  @Override
  Scored estimated(float[] scores, float[] weights, int fitted) {
    double[] means = means(scores);
    double free = Vectors.mean(weights) * Math.max(1, counts.length - fitted);
    DoubleUnaryOperator excess =
        log -> {
          double tried = Math.exp(log);
          double pearson = 0;
          for (int i = 0; i < means.length; i++) {
            double error = counts[i] - means[i];
            pearson += weights[i] * error * error / (means[i] * (1 + tried * means[i]));
          }
          return pearson - free;
        };
    double low = Math.log(LEAST);
    double high = Math.log(MOST);
    double log =
        excess.applyAsDouble(low) <= 0
            ? low
            : excess.applyAsDouble(high) >= 0
                ? high
                : new BrentSolver(SOLVED, SOLVED, 0).findRoot(excess, low, high);
    return new Counts(counts, exposures, Math.exp(log), new double[0][]);
  }

  @Override
  public boolean differsFrom(Family earlier) {
    double mean = Arrays.stream(counts).average().orElseThrow();
    double ratio = (1 + dispersion * mean) / (1 + ((Counts) earlier).dispersion * mean);
    return Math.max(ratio, 1 / ratio) > SETTLED;
  }

  /** What makes a row's loss 0 where its mean is its count. */
  private double saturated(int row) {
    double y = counts[row];
    return y == 0
        ? 0
        : y * Math.log(y / exposures[row]) - (y + 1 / dispersion) * Math.log1p(dispersion * y);
  }

  @Override
  Likelihood at(float[] scores, float[] weights) {
    double[] means = means(scores);
    float[] residual = new float[means.length];
    float[] variances = new float[means.length];
    float[] curvatures = new float[means.length];
    for (int i = 0; i < means.length; i++) {
      double excess = 1 + dispersion * means[i];
      residual[i] = (float) ((counts[i] - means[i]) / excess);
      variances[i] = (float) (means[i] / excess);
      curvatures[i] = (float) (variances[i] * (1 + dispersion * counts[i]) / excess);
    }
    return new OneScore(
        residual,
        variances,
        curvatures,
        i ->
            (counts[i] + 1 / dispersion) * Math.log1p(dispersion * means[i])
                - counts[i] * Math.log(means[i] / exposures[i])
                + saturated(i));
  }

  @Override
  double[][] beside(float[] scores, float[] weights) {
    return new double[][] {
      counts,
      Arrays.stream(exposures).map(one -> one * dispersion).toArray(),
      Arrays.stream(counts).map(y -> y + 1 / dispersion).toArray(),
      IntStream.range(0, counts.length).mapToDouble(this::saturated).toArray()
    };
  }

  @Override
  public INDArray losses(INDArray scores, INDArray observed) {
    try (Scope scope = new Scope()) {
      INDArray gain = Broadcasts.MULTIPLY.eachRow(scope.copy(scores), part(observed, 0));
      Transforms.log(Broadcasts.MULTIPLY.eachRow(exp(scores), part(observed, 1)).addi(1), false);
      Broadcasts.MULTIPLY.eachRow(scores, part(observed, 2)).subi(gain);
      return Broadcasts.ADD.eachRow(scores, part(observed, 3));
    }
  }

  @Override
  public String meaning() {
    return "log rate ratio";
  }

  @Override
  public String toString() {
    return "count";
  }
}
