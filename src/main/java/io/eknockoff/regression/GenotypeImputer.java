package io.eknockoff.regression;

import io.eknockoff.data.Features;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.PackedGenotypes;
import io.eknockoff.store.Peaks;
import io.eknockoff.tensor.Gram;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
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
  private static final int PARTNERS = 100; // as many as a set may have
  private static final float CLOSE = 0.5f; // their correlation, as in a set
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

  /**
   * Fills some variants and their close partners again, from each other wherever they lie; empty if
   * all of those were within reach.
   */
  public static Optional<Features> around(Features features, int[] variants, Run run) {
    ColumnStore x = features.store();
    List<Peaks> closest = x.closest(variants);
    Map<Integer, float[]> filled = new HashMap<>();
    for (int a = 0; a < variants.length; a++) {
      int own = variants[a];
      int[] block = closest.get(a).largest(PARTNERS, CLOSE * x.rows());
      if (filled.containsKey(own)
          || Arrays.stream(block).allMatch(j -> Math.abs(j - own) <= REACH)) {
        continue;
      }
      int[] pool =
          Indices.union(
              block,
              IntStream.range(Math.max(0, own - REACH), Math.min(x.width(), own + REACH + 1))
                  .toArray());
      Map<Integer, long[]> gaps = new TreeMap<>();
      for (int b = 0; b < block.length; b++) {
        BitSet rows = new BitSet();
        Arrays.stream(x.gaps(block[b])).forEach(rows::set);
        if (!rows.isEmpty()) {
          gaps.put(b, rows.toLongArray());
        }
      }
      float[][] table = x.columns(pool);
      Imputer.fill(table, gaps, run);
      gaps.keySet().forEach(b -> filled.putIfAbsent(block[b], table[b]));
    }
    return filled.isEmpty() ? Optional.empty() : Optional.of(features.withChanged(filled));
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
