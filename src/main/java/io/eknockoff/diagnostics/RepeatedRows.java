package io.eknockoff.diagnostics;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Rows that repeat an earlier row in every column and in the target.
 *
 * @param copies whether they are too many to ignore, and cannot be chance: equal features nearly
 *     always have equal targets, and half of the columns are enough to tell nearly all other rows
 *     apart
 */
@Internal
public record RepeatedRows(int repeated, int rows, boolean copies) {
  private static final int FIRST_COLUMNS = 8; // nearly every table's rows differ within these
  private static final double FEW = 0.05; // of the rows; so many copies add a tenth to a variance

  /** Counts them. */
  public static RepeatedRows of(ColumnStore x, Target target) {
    int n = x.rows();
    double[] y = target.values();
    int repeated = n - distinct(x, y, 0, 1);
    boolean copies =
        repeated >= FEW * n
            && repeated >= (1 - FEW) * (n - distinct(x, new double[n], 0, 1))
            && Math.max(distinct(x, y, 0, 2), distinct(x, y, 1, 2)) >= (1 - FEW) * (n - repeated);
    return new RepeatedRows(repeated, n, copies);
  }

  /** The number of distinct rows in the target and in every so-manyth column. */
  private static int distinct(ColumnStore x, double[] target, int first, int step) {
    long[] hashes = Arrays.stream(target).mapToLong(Double::doubleToLongBits).toArray();
    int distinct = 0;
    for (int j = first; j < x.width() && distinct < hashes.length; j += step) {
      float[] column = x.column(j);
      Arrays.setAll(hashes, i -> Run.mix(hashes[i], Float.floatToIntBits(column[i])));
      if (j + step >= x.width() || (j >= FIRST_COLUMNS && Integer.bitCount(j) == 1)) {
        long[] sorted = Arrays.stream(hashes).sorted().toArray();
        distinct =
            1
                + (int)
                    IntStream.range(1, sorted.length)
                        .filter(i -> sorted[i] != sorted[i - 1])
                        .count();
      }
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

  /** The doubt that copies raise. */
  public List<Doubt> doubts() {
    return Doubt.when(copies, "many rows are copies of others", note());
  }
}
