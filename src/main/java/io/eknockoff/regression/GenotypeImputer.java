package io.eknockoff.regression;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.store.PackedGenotypes;
import io.eknockoff.tensor.Gram;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The {@link Imputer} for more genotypes than memory holds. A variant's gaps get its fitted mean
 * given a few of the variants next to it in the file, which are those that it is linked to.
 */
@Internal
public final class GenotypeImputer {
  private static final int REACH = 32; // variants on each side; the closest are among them
  private static final int STRETCH = 6 * REACH; // variants that share one Gram matrix
  private static final int MOST = 8; // neighbours; more explain little more, and each costs
  private static final byte[] NONE = {};

  /** Genotypes without gaps, and their new descriptions. */
  public record Filled(PackedGenotypes store, List<Column> columns) {}

  private GenotypeImputer() {}

  /** Fills every gap. */
  public static Filled fill(PackedGenotypes x, List<Column> described, Run run) {
    byte[][] fills = new byte[x.width()][];
    Column[] columns = described.toArray(Column[]::new);
    run.map(
        "Imputing",
        (x.width() + STRETCH - 1) / STRETCH,
        stretch -> {
          int to = Math.min(x.width(), (stretch + 1) * STRETCH);
          fill(x, stretch * STRETCH, to, fills);
          for (int j = stretch * STRETCH; j < to; j++) {
            columns[j] = fills[j].length == 0 ? columns[j] : x.describe(j, columns[j], fills[j]);
          }
          return stretch;
        });
    return new Filled(x.filled(fills, List.of(columns), run), List.of(columns));
  }

  private static void fill(PackedGenotypes x, int from, int to, byte[][] fills) {
    int[][] gaps = IntStream.range(from, to).mapToObj(x::gaps).toArray(int[][]::new);
    Arrays.fill(fills, from, to, NONE);
    if (Arrays.stream(gaps).allMatch(rows -> rows.length == 0)) {
      return;
    }
    int first = Math.max(0, from - REACH);
    float[][] near = x.fresh(IntStream.range(first, Math.min(x.width(), to + REACH)).toArray());
    float[][] gram = Gram.between(near, near);
    for (int j = from; j < to; j++) {
      if (gaps[j - from].length > 0) {
        fills[j] = x.fills(j, predict(near, gram, j - first, gaps[j - from]));
      }
    }
  }

  private static float[] predict(float[][] near, float[][] gram, int own, int[] gaps) {
    int low = Math.max(0, own - REACH);
    int[] all = new int[Math.min(near.length, own + REACH + 1) - low];
    for (int a = 0; a < all.length; a++) {
      all[a] = a == all.length - 1 ? own : low + a < own ? low + a : low + a + 1;
    }
    int rows = near[own].length;
    int called = rows - gaps.length;
    // A gap holds zero, so it takes from a product with the column but not from another's square.
    double whole = (double) rows / called;
    ForwardSelection fit =
        new ForwardSelection(
            all.length,
            (a, b) -> gram[all[a]][all[b]] * (all[a] == own || all[b] == own ? whole : 1),
            0);
    int[] taken =
        fit.grow(
            called,
            Neighbours.threshold(all.length),
            0,
            Math.min(MOST, called / Neighbours.ROWS_EACH));
    double[] weights = fit.weights();
    float[] values = new float[gaps.length];
    for (int a : taken) {
      for (int g = 0; g < gaps.length; g++) {
        values[g] += (float) weights[a] * near[all[a]][gaps[g]];
      }
    }
    return values;
  }
}
