package io.eknockoff.family;

import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * The information of {@link Cox}'s partial likelihood: the variance among those at risk, summed
 * over the events. Risk sets are nested, so with the rows in order of time that is the sum of mu_i
 * (S_(i+1) / S_i) (x_i - the mean of the later rows)^2, where mu is a row's expected number of
 * events, and S_i the total risk from row i on. The last row has no later ones; its place holds the
 * mean of all, which only a constant explains.
 */
final class RiskSets implements Information {
  private final int[] order;
  private final int last;
  private final double[] risks;
  private final double[] later;
  private final float[] roots;

  RiskSets(int[] order, double[] risks, float[] weights, float[] expected) {
    this.order = order;
    last = order.length - 1;
    this.risks = Arrays.stream(order).mapToDouble(i -> risks[i] * weights[i]).toArray();
    later = later(order, risks, weights);
    double floor = Float.MIN_NORMAL + FLOOR_SHARE * Vectors.mean(expected);
    roots = new float[order.length];
    for (int place = 0; place <= last; place++) {
      int i = order[place];
      roots[i] =
          (float) Math.sqrt(weights[i] * (expected[i] * later[place + 1] / later[place] + floor));
    }
  }

  /** For each place in the order, and one past the last, the weighted risks from there on. */
  static double[] later(int[] order, double[] risks, float[] weights) {
    double[] sums = new double[order.length + 1];
    for (int place = order.length - 1; place >= 0; place--) {
      sums[place] = sums[place + 1] + risks[order[place]] * weights[order[place]];
    }
    return sums;
  }

  @Override
  public float[] roots() {
    return roots;
  }

  @Override
  public float[] weigh(float[] vector) {
    float[] weighed = new float[vector.length];
    double sum = risks[last] * vector[order[last]];
    for (int place = last - 1; place >= 0; place--) {
      int i = order[place];
      weighed[i] = (float) (roots[i] * (vector[i] - sum / later[place + 1]));
      sum += risks[place] * vector[i];
    }
    weighed[order[last]] = (float) (roots[order[last]] * sum / later[0]);
    return weighed;
  }

  @Override
  public float[] back(float[] weighed) {
    float[] vector = new float[weighed.length];
    double carried = roots[order[last]] * weighed[order[last]] / later[0];
    for (int place = 0; place <= last; place++) {
      int i = order[place];
      double own = place < last ? roots[i] * weighed[i] : 0;
      vector[i] = (float) (own + risks[place] * carried);
      carried -= place < last ? own / later[place + 1] : 0;
    }
    return vector;
  }

  /** The gradient must add up to zero, as a residual does; the step's constant is arbitrary. */
  @Override
  public float[] solve(float[] gradient) {
    double[] own = new double[last];
    double carried = 0;
    for (int place = 0; place < last; place++) {
      own[place] = gradient[order[place]] + risks[place] * carried;
      carried += own[place] / later[place + 1];
    }
    float[] step = new float[gradient.length];
    double sum = 0;
    for (int place = last - 1; place >= 0; place--) {
      int i = order[place];
      double value = own[place] / (roots[i] * roots[i]) + sum / later[place + 1];
      step[i] = (float) value;
      sum += risks[place] * value;
    }
    return Vectors.shift(step, (float) (-sum / later[0]));
  }

  /**
   * The products are Schoenfeld's residuals, which are 0 for a censored row. Less what was expected
   * of them, they are the score residuals of Lin and Wei (1989).
   */
  @Override
  public void attribute(Supplier<float[]> weighed, double[] products) {
    Vectors.axpy(-1, Vectors.doubles(back(weighed.get())), products);
  }
}
