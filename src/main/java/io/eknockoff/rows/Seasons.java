package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Finds the seasons in some series: frequencies at which the periodogram stands far above its
 * median nearby, as in Fisher's test for hidden periodicities.
 */
@Internal
public final class Seasons {
  private static final int FINER = 8; // padding, so that a frequency is found to a 16th of a cycle
  private static final int LEAST_CYCLES = 4; // a slower wave is a drift, which the whitening takes
  private static final int NEARBY = 16; // frequencies on each side, for a median good to a quarter
  private static final int MOST = 12; // seasons; a year of months has six harmonics
  private static final int ROWS_EACH = 20; // for each season, which costs two covariates
  private static final double CHANCE = 0.01; // of a needless season, if those medians were exact

  private Seasons() {}

  /** Their lengths in rows, the clearest first. */
  public static double[] of(Series series, List<float[]> vectors) {
    int n = series.order().length;
    double bar = Math.log((double) n * vectors.size() / CHANCE);
    float[] heights = {};
    int length = 0;
    for (float[] values : vectors) {
      double[][] parts = series.spectrum(Vectors.standardised(values), FINER);
      length = parts[0].length;
      float[] own = heights(parts, (double) length / n);
      heights = heights.length == 0 ? own : heights;
      Vectors.maxAbs(own, heights);
    }
    double step = (double) length / n;
    DoubleStream.Builder found = DoubleStream.builder();
    for (int count = 0; count < Math.min(MOST, n / ROWS_EACH); count++) {
      for (int top : Indices.largest(heights, 1, (float) bar)) {
        found.add((double) length / top);
        // A line's side lobes fall with the square of their distance.
        int reach = (int) (step * (1 + Math.sqrt(heights[top] / bar) / Math.PI));
        Arrays.fill(
            heights, Math.max(0, top - reach), Math.min(heights.length, top + reach + 1), 0);
      }
    }
    return found.build().toArray();
  }

  /** The periodogram over the level that its median nearby gives, so that noise is exponential. */
  private static float[] heights(double[][] parts, double step) {
    int half = parts[0].length / 2;
    double[] power = new double[half + 1];
    Arrays.setAll(power, f -> parts[0][f] * parts[0][f] + parts[1][f] * parts[1][f]);
    float[] heights = new float[power.length];
    int reach = (int) (NEARBY * step);
    int stride = (int) step;
    for (int from = (int) (LEAST_CYCLES * step); from <= half; from += stride) {
      // As many on each side, so that a sloping spectrum is not taken for a line.
      double[] near =
          IntStream.iterate(from - Math.min(reach, from - stride), f -> f + stride)
              .limit(1 + 2L * Math.min(reach, from - stride) / stride)
              .mapToDouble(f -> power[Math.min(f, Math.abs(2 * half - f))])
              .sorted()
              .toArray();
      double level = near[near.length / 2] / Math.log(2) + Float.MIN_NORMAL;
      for (int f = from; f < Math.min(half + 1, from + stride); f++) {
        heights[f] = (float) Math.min(parts[0].length, power[f] / level);
      }
    }
    return heights;
  }

  /** The sine and the cosine of a season, for each row. */
  public static List<float[]> waves(Series series, double length) {
    float[][] waves = new float[2][series.order().length];
    for (int t = 0; t < waves[0].length; t++) {
      waves[0][series.order()[t]] = (float) Math.sin(2 * Math.PI * t / length);
      waves[1][series.order()[t]] = (float) Math.cos(2 * Math.PI * t / length);
    }
    return List.of(waves);
  }
}
