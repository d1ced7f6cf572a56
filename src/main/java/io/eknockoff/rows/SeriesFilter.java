package io.eknockoff.rows;

import java.util.Arrays;

/**
 * The whitening of noise plus a first-order autoregression, by Kalman's filter: each row less its
 * prediction from the rows before it, over the standard deviation of that.
 */
final class SeriesFilter implements Whitening {
  private final int[] order;
  private final double[] carried;
  private final double[] gains;
  private final double[] scales;

  SeriesFilter(Series series, Shares shares) {
    order = series.order();
    carried = Arrays.stream(series.gaps()).map(gap -> Math.exp(-gap / shares.memory())).toArray();
    gains = new double[order.length];
    scales = new double[order.length];
    double unknown = 0;
    for (int t = 0; t < order.length; t++) {
      unknown = shares.series() + carried[t] * carried[t] * (unknown - shares.series());
      gains[t] = unknown / (unknown + 1);
      scales[t] = Math.sqrt(shares.total() / (unknown + 1));
      unknown *= 1 - gains[t];
    }
  }

  @Override
  public float[] whiten(float[] values) {
    float[] white = new float[values.length];
    double state = 0;
    for (int t = 0; t < order.length; t++) {
      state *= carried[t];
      double news = values[order[t]] - state;
      white[order[t]] = (float) (news * scales[t]);
      state += gains[t] * news;
    }
    return white;
  }

  @Override
  public float[] back(float[] white) {
    float[] values = new float[white.length];
    double state = 0;
    for (int t = order.length - 1; t >= 0; t--) {
      double news = white[order[t]] * scales[t] + gains[t] * state;
      values[order[t]] = (float) news;
      state = (state - news) * carried[t];
    }
    return values;
  }

  @Override
  public double logDeterminant() {
    return -2 * Arrays.stream(scales).map(Math::log).sum();
  }
}
