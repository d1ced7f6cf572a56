package io.eknockoff.lasso;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.Internal;

/** How linear scores relate to a target. Arrays hold one row for each score. */
@Internal
public enum Family {
  GAUSSIAN,
  LOGISTIC,
  MULTINOMIAL;

  /** The family that suits a target. */
  public static Family of(Target target) {
    return target.isNumeric() ? GAUSSIAN : target.outputs() == 2 ? LOGISTIC : MULTINOMIAL;
  }

  /** The standardised target, or the class indicators; two classes need only the second's. */
  public float[][] response(Target target) {
    float[][] all = target.standardised();
    return this == LOGISTIC ? new float[][] {all[1]} : all;
  }

  /** The expected response at the scores. */
  public float[][] means(float[][] scores) {
    if (this == GAUSSIAN) {
      return scores;
    }
    float[][] means = new float[scores.length][scores[0].length];
    for (int i = 0; i < scores[0].length; i++) {
      double top = top(scores, i);
      double total = this == LOGISTIC ? Math.exp(-top) : 0;
      for (int k = 0; k < scores.length; k++) {
        means[k][i] = (float) Math.exp(scores[k][i] - top);
        total += means[k][i];
      }
      for (float[] mean : means) {
        mean[i] = (float) (mean[i] / total);
      }
    }
    return means;
  }

  /** The weighted sum of half the squared error, or of the log loss. */
  double loss(float[][] scores, float[][] response, float[] weights) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] == 0) {
        continue;
      }
      if (this == GAUSSIAN) {
        double error = response[0][i] - scores[0][i];
        sum += weights[i] * error * error / 2;
      } else {
        double top = top(scores, i);
        double total = this == LOGISTIC ? Math.exp(-top) : 0;
        double own = 0;
        for (int k = 0; k < scores.length; k++) {
          total += Math.exp(scores[k][i] - top);
          own += response[k][i] * scores[k][i];
        }
        sum += weights[i] * (top + Math.log(total) - own);
      }
    }
    return sum;
  }

  private double top(float[][] scores, int row) {
    float top = this == LOGISTIC ? 0 : scores[0][row];
    for (float[] score : scores) {
      top = score[row] > top ? score[row] : top;
    }
    return top;
  }
}
