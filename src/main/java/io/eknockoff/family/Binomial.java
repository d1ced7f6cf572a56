package io.eknockoff.family;

import io.eknockoff.tensor.Vectors;

/** Two classes: the multinomial with the first class's score held at 0, so one score is fitted. */
final class Binomial extends Multinomial {
  private static final long serialVersionUID = 1L;

  Binomial() {
    super(2);
  }

  @Override
  public float[][] response(float[][] truth) {
    return new float[][] {truth[1]};
  }

  @Override
  double link(double mean) {
    return Math.log(mean / (1 - mean));
  }

  @Override
  double logSumExp(float[][] scores, int row) {
    return Math.max(0, scores[0][row]) + Math.log(1 + Math.exp(-Math.abs(scores[0][row])));
  }

  @Override
  public float[][] mean(float[][] scores) {
    return new float[][] {Vectors.logistic(scores[0].clone())};
  }

  @Override
  public double lossPerChiSquared() {
    return 1;
  }
}
