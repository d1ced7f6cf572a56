package io.eknockoff.diagnostics;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Rows that repeat an earlier row. That is taken as chance unless half of the columns are enough to
 * tell nearly all other rows apart, and shuffling each column removes most of the repeats.
 *
 * @param repeated how many do in every column and in the target
 * @param copies whether those are too many to ignore, and equal features nearly always have equal
 *     targets
 * @param replicates how many do in every column, or 0 if they are too few to matter, each counted
 *     by how well the targets agree
 */
@Internal
public record RepeatedRows(int repeated, int rows, boolean copies, int replicates) {
  private static final int FIRST_COLUMNS = 8; // nearly every table's rows differ within these
  private static final double FEW = 0.05; // of the rows; so many copies add a tenth to a variance

  /** Counts them. */
  public static RepeatedRows of(ColumnStore x, Target target) {
    int n = x.rows();
    double[] y = target.values();
    double[] none = new double[n];
    long[] features = hashes(x, none, 0, 1);
    int alike = n - distinct(features);
    int repeated = alike == 0 ? 0 : n - distinct(hashes(x, y, 0, 1));
    boolean copies =
        repeated >= FEW * n && repeated >= (1 - FEW) * alike && isNoChance(x, y, n - repeated);
    boolean matter =
        alike >= FEW * n
            && isNoChance(x, none, n - alike)
            && alike * agreement(features, y) >= FEW * n;
    return new RepeatedRows(repeated, n, copies, matter ? alike : 0);
  }

  private static boolean isNoChance(ColumnStore x, double[] target, int distinct) {
    int n = x.rows();
    IntFunction<float[]> shuffled =
        j -> Indices.take(x.column(j), Indices.shuffled(n, new SplittableRandom(j)));
    return IntStream.of(0, 1)
            .anyMatch(first -> distinct(hashes(x, target, first, 2)) >= (1 - FEW) * distinct)
        && 2 * (n - distinct(hashes(shuffled, x.width(), target, 0, 1))) < n - distinct;
  }

  /** The correlation of the target between rows with equal features. */
  private static double agreement(long[] features, double[] y) {
    Map<Long, Integer> last = new HashMap<>();
    double squares = 0;
    for (int i = 0; i < y.length; i++) {
      Integer before = last.put(features[i], i);
      squares += before == null ? 0 : (y[i] - y[before]) * (y[i] - y[before]);
    }
    return 1 - squares / (2 * (y.length - last.size()) * StatUtils.variance(y));
  }

  /** Numbers that are equal for rows that are, in the target and in every so-manyth column. */
  private static long[] hashes(ColumnStore x, double[] target, int first, int step) {
    return hashes(x::column, x.width(), target, first, step);
  }

  private static long[] hashes(
      IntFunction<float[]> columns, int width, double[] target, int first, int step) {
    long[] hashes = Arrays.stream(target).mapToLong(Double::doubleToLongBits).toArray();
    for (int j = first; j < width; j += step) {
      mix(columns.apply(j), hashes);
      int taken = 1 + j / step;
      if (taken >= FIRST_COLUMNS
          && Integer.bitCount(taken) == 1
          && distinct(hashes) == hashes.length) {
        break;
      }
    }
    return hashes;
  }

  private static void mix(float[] column, long[] hashes) {
    for (int i = 0; i < hashes.length; i++) {
      hashes[i] = Run.mix(hashes[i], Float.floatToIntBits(column[i]));
    }
  }

  private static int distinct(long[] hashes) {
    // The hashes are well mixed, so they serve as their own places in a table.
    int[] slots = new int[4 * Integer.highestOneBit(hashes.length)];
    int distinct = 0;
    for (int i = 0; i < hashes.length; i++) {
      int slot = Long.hashCode(hashes[i]) & (slots.length - 1);
      while (slots[slot] != 0 && hashes[slots[slot] - 1] != hashes[i]) {
        slot = (slot + 1) & (slots.length - 1);
      }
      distinct += slots[slot] == 0 ? 1 : 0;
      slots[slot] = i + 1;
    }
    return distinct;
  }

  private String note() {
    return Text.format(
        "%d of %d rows repeat an earlier row exactly; if they are copies, remove them, because the guarantee assumes independent rows.",
        repeated, rows);
  }

  /** The note on repeats that may be chance, or are few. */
  public List<String> warnings() {
    return repeated > 0 && !copies ? List.of(note()) : List.of();
  }

  /**
   * The doubt that copies or replicates raise.
   *
   * @param checked whether the test has itself looked for residuals that agree between close rows
   */
  public List<Doubt> doubts(boolean checked) {
    return copies || checked
        ? Doubt.when(copies, "many rows are copies of others", note())
        : Doubt.when(
            replicates > 0,
            "many rows are replicates of others",
            Text.format(
                "%d of %d rows have the features of an earlier row, so they share whatever the model misses; average them, or use the default method and learner.",
                replicates, rows));
  }
}
