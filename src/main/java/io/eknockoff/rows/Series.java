package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/**
 * Rows in order of time, one cluster after the other.
 *
 * @param gaps for each place in the order, the steps since the row before; infinite at a cluster's
 *     first. Only the times' order counts: a step is the usual number of distinct times passed.
 * @param moments the rows of each time, if several clusters have rows at the same times
 */
@Internal
public record Series(int[] order, double[] gaps, Optional<Partition> moments) {
  private static final double DRAWN = 0.9; // a correlation at which ignoring it breaks any bound

  private static final int LAGS = 32; // a column with a longer memory is worth few rows either way

  /** The series of rows with these times. */
  public static Series of(double[] times, Optional<Partition> clusters) {
    double[] distinct = Arrays.stream(times).distinct().sorted().toArray();
    int[] codes = clusters.map(Partition::codes).orElse(new int[times.length]);
    int[] byTime = Indices.order(times);
    int[] order =
        Indices.take(
            byTime, Indices.order(Arrays.stream(byTime).mapToDouble(i -> codes[i]).toArray()));
    double[] gaps = new double[order.length];
    Arrays.setAll(
        gaps,
        t ->
            t == 0 || codes[order[t]] != codes[order[t - 1]]
                ? Double.POSITIVE_INFINITY
                : Arrays.binarySearch(distinct, times[order[t]])
                    - Arrays.binarySearch(distinct, times[order[t - 1]]));
    double[] steps =
        Arrays.stream(gaps).filter(gap -> gap > 0 && Double.isFinite(gap)).sorted().toArray();
    double usual = steps.length == 0 ? 1 : steps[steps.length / 2];
    Optional<Partition> moments =
        clusters
            .filter(any -> 2 * distinct.length <= times.length)
            .map(any -> Partition.of(Arrays.stream(times).boxed().toList()));
    return new Series(order, Arrays.stream(gaps).map(gap -> gap / usual).toArray(), moments);
  }

  /**
   * The rows of one series in stretches, about as many as each has rows, so that both the stretches
   * and their number grow with the table. Rows of one time stay together.
   */
  Partition stretches() {
    double length = Math.sqrt(order.length);
    int[] codes = new int[order.length];
    for (int t = 1; t < order.length; t++) {
      codes[order[t]] = gaps[t] == 0 ? codes[order[t - 1]] : (int) (t / length);
    }
    return Partition.of(codes);
  }

  /** How many independent rows give as large a chance correlation with a like column. */
  int worth(float[] values) {
    float[] ordered = Vectors.standardised(Indices.take(values, order));
    int n = ordered.length;
    double inflation = 1;
    for (int lag = 1; lag <= Math.min(LAGS, n / 4); lag++) {
      double correlation =
          Vectors.dot(Arrays.copyOf(ordered, n - lag), Arrays.copyOfRange(ordered, lag, n)) / n;
      inflation += 2 * (correlation * correlation - 1.0 / n);
    }
    return (int) Math.round(n / Math.max(1, inflation));
  }

  /** An autoregression of variance 1 and correlation 0.9 from step to step, from normal values. */
  double[] draw(double[] normals) {
    double[] values = new double[order.length];
    double state = 0;
    for (int t = 0; t < order.length; t++) {
      double carried = Math.pow(DRAWN, gaps[t]);
      state = carried * state + Math.sqrt(1 - carried * carried) * normals[t];
      values[order[t]] = state;
    }
    return values;
  }

  /**
   * The real and imaginary parts of the unitary Fourier transform of values, padded with zeros to a
   * power of two, and then so many times that.
   */
  public double[][] spectrum(float[] values, int finer) {
    double[][] parts = new double[2][finer * Integer.highestOneBit(2 * order.length - 1)];
    for (int t = 0; t < order.length; t++) {
      parts[0][t] = values[order[t]];
    }
    FastFourierTransformer.transformInPlace(parts, DftNormalization.UNITARY, TransformType.FORWARD);
    return parts;
  }
}
