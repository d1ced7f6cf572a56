package io.eknockoff.family;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * A family whose prediction is its one linear score, and whose likelihood needs more of each row
 * than one number, so that it holds its rows' data. It has parameters of its own beside the score,
 * such as a baseline hazard. The loss on tensors takes those from the last {@link #tuned tuning}.
 */
@Internal
public abstract class Scored implements Family {
  private static final long serialVersionUID = 1L;

  /** A score whose exponential, and sums of that, a float still holds. */
  static final double FARTHEST = 30;

  private static final double WIDEST = 20; // spread of the scores; each row is then all but certain
  private static final double IN_DOUBLES = 300; // the same as FARTHEST for a ratio of two doubles

  // What the loss on tensors needs of each row, and last the row's loss at the best constant.
  private final double[][] tuning;

  Scored(double[][] tuning) {
    this.tuning = tuning;
  }

  /** The number of rows. */
  abstract int rows();

  /** Some of the rows, with their tuning. */
  abstract Scored with(int[] rows, double[][] tuning);

  /** What {@link #losses} needs of each row, fitted beside some scores. */
  abstract double[][] beside(float[] scores, float[] weights);

  /** The likelihood at the one score. */
  abstract Likelihood at(float[] scores, float[] weights);

  /** The best constant score; 0 where the family's own parameters hold the level. */
  double constant(float[] weights) {
    return 0;
  }

  /** The family with the parameters that no fit can move, such as a dispersion, estimated anew. */
  Scored estimated(float[] scores, float[] weights, int fitted) {
    return this;
  }

  /** What a score is, in words. */
  public abstract String meaning();

  /** Whether those parameters differ so much from another tuning's that a fit should be redone. */
  public boolean differsFrom(Family earlier) {
    return false;
  }

  /** The same rows with their own parameters fitted beside scores that took so many weights. */
  public final Scored tuned(float[] scores, float[] weights, int fitted) {
    Scored now = estimated(scores, weights, fitted);
    double[] flat = IntStream.range(0, rows()).mapToDouble(now.flat(weights)::loss).toArray();
    return now.with(Indices.range(rows()), ArrayUtils.add(now.beside(scores, weights), flat));
  }

  /** The same, beside a constant. */
  final Scored tuned() {
    float[] even = Vectors.ones(rows());
    return tuned(Vectors.shift(new float[rows()], (float) constant(even)), even, 1);
  }

  private Likelihood flat(float[] weights) {
    return at(Vectors.shift(new float[rows()], (float) constant(weights)), weights);
  }

  /** Each row's loss at the best constant, for which the family's parameters are fitted anew. */
  public final double[] constantLosses() {
    return tuning[tuning.length - 1];
  }

  @Override
  public final double widestScores() {
    return WIDEST;
  }

  /** The residual of a constant, since no score is perfect. */
  @Override
  public final double[][] truth(double[] y) {
    return new double[][] {Vectors.doubles(flat(Vectors.ones(rows())).residual(0))};
  }

  @Override
  public final double[][] observed(double[] y) {
    return Arrays.copyOf(tuning, tuning.length - 1);
  }

  @Override
  public final double[] constant(float[][] response, float[] weights) {
    return new double[] {constant(weights)};
  }

  @Override
  public final Likelihood at(float[][] scores, float[][] response, float[] weights) {
    return at(scores[0], weights);
  }

  @Override
  public final Family take(int[] rows) {
    return with(
        rows, Stream.of(tuning).map(one -> Indices.take(one, rows)).toArray(double[][]::new));
  }

  /** The exponential of a score, which is cut back so that no sum of them overflows. */
  static double exp(double score) {
    return Math.exp(Math.max(-IN_DOUBLES, Math.min(IN_DOUBLES, score)));
  }

  /** The same on a tensor of floats, in place. */
  static INDArray exp(INDArray scores) {
    return Transforms.exp(Transforms.min(scores, FARTHEST, false), false);
  }

  /** One of the rows that {@link #beside} gave. */
  static INDArray part(INDArray observed, long row) {
    return Tensors.rows(observed, row, row + 1);
  }
}
