package io.eknockoff.family;

import io.eknockoff.tensor.Vectors;

/** The likelihood of a {@link Canonical} family. The means are computed when first needed. */
final class AtMeans implements Likelihood {
  private static final float NUDGE = 1e-3f; // of a mean, to see which way its variance grows

  private final Canonical family;
  private final float[][] scores;
  private final float[][] response;
  private float[][] means = {};

  AtMeans(Canonical family, float[][] scores, float[][] response) {
    this.family = family;
    this.scores = scores;
    this.response = response;
  }

  private float[] means(int score) {
    if (means.length == 0) {
      means = family.mean(scores);
    }
    return means[score];
  }

  @Override
  public float[] residual(int score) {
    return Vectors.minus(response[score], means(score));
  }

  @Override
  public float[] variances(int score) {
    float[] variances = means(score).clone();
    for (int i = 0; i < variances.length; i++) {
      variances[i] = Math.max(0, family.variance(variances[i]));
    }
    return variances;
  }

  @Override
  public boolean steepens(int score, int row, float direction) {
    float mean = means(score)[row];
    return family.variance(mean + Math.signum(direction) * NUDGE) > family.variance(mean);
  }

  @Override
  public double loss(int row) {
    return family.loss(scores, response, row);
  }
}
