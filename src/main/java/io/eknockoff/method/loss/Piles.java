package io.eknockoff.method.loss;

import io.eknockoff.runtime.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The values of a measurement that repeat far more often than its others, as a number does that
 * stands for "below the limit". Batches may have limits of their own.
 */
final class Piles {
  private static final double LEAST_SHARE =
      0.03; // of the rows; in fewer, a neighbour gains nothing
  private static final int SAMPLE = 4096; // rows, which show such a share well
  private static final int FINE = 20; // distinct values, from which a column is a measurement
  private static final int MOST = 8; // piles, one for each batch and end
  private static final int STANDS_OUT = 5; // times the next count after so many; rounding gives 2

  private Piles() {}

  /** The rows of each, among those that were not filled in. */
  static List<BitSet> of(float[] values, BitSet filled) {
    float[] sorted =
        Indices.take(
            values,
            Arrays.stream(Indices.spread(SAMPLE, values.length))
                .filter(i -> !filled.get(i))
                .toArray());
    Arrays.sort(sorted);
    int[] starts =
        Indices.where(
            sorted.length + 1, i -> i == 0 || i == sorted.length || sorted[i] != sorted[i - 1]);
    if (starts.length <= FINE) {
      return List.of();
    }
    float[] counts = new float[starts.length - 1];
    IntStream.range(0, counts.length).forEach(v -> counts[v] = starts[v + 1] - starts[v]);
    int[] commonest = Indices.largest(counts, MOST + 1, 0);
    double least =
        Math.max(
            STANDS_OUT * counts[commonest[MOST]], LEAST_SHARE * Math.min(SAMPLE, values.length));
    List<BitSet> piles = new ArrayList<>();
    for (int v :
        Arrays.stream(commonest)
            .filter(one -> counts[one] >= least && endsInCliffs(counts, one))
            .toArray()) {
      BitSet rows = new BitSet();
      Arrays.stream(
              Indices.where(values.length, i -> values[i] == sorted[starts[v]] && !filled.get(i)))
          .forEach(rows::set);
      piles.add(rows);
    }
    return piles;
  }

  /**
   * Whether a value, with a few common ones beside it, stands far above the next on both sides. The
   * peak of a skewed column that was rounded falls off gradually.
   */
  private static boolean endsInCliffs(float[] counts, int value) {
    int from = value;
    int to = value;
    for (float least = counts[value]; to - from < MOST; ) {
      if (from > 0 && STANDS_OUT * counts[from - 1] > least) {
        least = Math.min(least, counts[--from]);
      } else if (to + 1 < counts.length && STANDS_OUT * counts[to + 1] > least) {
        least = Math.min(least, counts[++to]);
      } else {
        return true;
      }
    }
    return false;
  }
}
