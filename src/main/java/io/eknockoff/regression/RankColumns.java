package io.eknockoff.regression;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The ranks of another store's columns, in 256 steps; tied values share their middle rank. Ranks do
 * not feel outliers, or how a column was transformed.
 */
@Internal
public final class RankColumns implements ColumnStore {
  /** The codes run from minus this to one less than it. */
  static final int HALF = 128;

  private static final long MOST_KEPT = 1L << 28; // codes, of a byte each; more are made anew
  private static final int DIGIT = 8; // bits that one pass of the sort orders by

  private static final int MASK = (1 << DIGIT) - 1;

  private final ColumnStore source;
  private final Map<Integer, byte[]> kept = new ConcurrentHashMap<>();

  /** Ranks each column when it is first needed. */
  public RankColumns(ColumnStore source) {
    this.source = source;
  }

  /** The rows in ascending order of their values, by a radix sort. */
  public static int[] order(float[] x) {
    long[] sorted = sorted(x);
    int[] order = new int[x.length];
    for (int i = 0; i < order.length; i++) {
      order[i] = (int) sorted[i];
    }
    return order;
  }

  /** Each row in the lower half of a number, under a key that is in the order of the values. */
  private static long[] sorted(float[] x) {
    long[] entries = new long[x.length];
    int[] starts = new int[Integer.BYTES << DIGIT];
    for (int i = 0; i < x.length; i++) {
      int bits = Float.floatToRawIntBits(x[i] + 0f);
      int key = bits ^ (bits >> 31 | Integer.MIN_VALUE);
      entries[i] = (long) key << Integer.SIZE | i;
      starts[key & MASK]++;
      starts[1 << DIGIT | key >>> DIGIT & MASK]++;
      starts[2 << DIGIT | key >>> 2 * DIGIT & MASK]++;
      starts[3 << DIGIT | key >>> 3 * DIGIT]++;
    }
    long[] other = new long[x.length];
    for (int digit = 0; digit < Integer.BYTES; digit += 2) {
      sortBy(digit, starts, entries, other);
      sortBy(digit + 1, starts, other, entries);
    }
    return entries;
  }

  private static void sortBy(int digit, int[] starts, long[] entries, long[] next) {
    int first = digit << DIGIT;
    for (int at = first, below = 0; at <= first + MASK; at++) {
      below += starts[at];
      starts[at] = below - starts[at];
    }
    int shift = Integer.SIZE + digit * DIGIT;
    for (long entry : entries) {
      next[starts[first | (int) (entry >>> shift) & MASK]++] = entry;
    }
  }

  /** A column's ranks as codes, which are shared: never write to them. */
  byte[] codes(int position) {
    byte[] codes = kept.get(position);
    return codes != null ? codes : codes(position, source.column(position));
  }

  /** Ranks some columns in one sweep, which a file serves far faster than one by one. */
  void prepare(int[] positions, Run run) {
    BitSet wanted = new BitSet();
    Arrays.stream(positions).filter(j -> !kept.containsKey(j)).forEach(wanted::set);
    if (source.isInFile() && !wanted.isEmpty()) {
      source.forEach(wanted::get, run, (column, j) -> codes(j, column));
    }
  }

  /** The same, where the column is at hand. */
  byte[] codes(int position, float[] column) {
    byte[] codes = kept.get(position);
    if (codes == null) {
      codes = code(column);
      if (kept.size() < MOST_KEPT / column.length) {
        kept.put(position, codes);
      }
    }
    return codes;
  }

  private static byte[] code(float[] x) {
    long[] sorted = sorted(x);
    byte[] codes = new byte[x.length];
    double perRow = (double) HALF / x.length;
    int from = 0;
    for (int to = 1; to <= x.length; to++) {
      if (to == x.length || (sorted[to] ^ sorted[from]) >>> Integer.SIZE != 0) {
        byte code = (byte) ((int) (((double) from + to) * perRow) - HALF);
        while (from < to) {
          codes[(int) sorted[from++]] = code;
        }
      }
    }
    return codes;
  }

  /** A column's ranks, between -1 and 1, as a new array. */
  public float[] uniform(int position) {
    byte[] codes = codes(position);
    float[] values = new float[codes.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = (codes[i] + 0.5f) * (1f / HALF);
    }
    return values;
  }

  /**
   * Legendre's polynomials of a column's ranks, from the first degree on: smooth curves that no
   * single row can dominate. A column of k values has only k - 1.
   */
  public List<float[]> polynomials(int position, int degree) {
    float[] u = uniform(position);
    int levels = Vectors.levels(u, degree).length;
    List<float[]> all = new ArrayList<>(List.of(Vectors.ones(u.length), u));
    for (int k = 2; k <= degree; k++) {
      float[] next = Vectors.scale(Vectors.times(u, all.get(k - 1)), (2f * k - 1) / k);
      Vectors.axpy((1f - k) / k, all.get(k - 2), next);
      all.add(next);
    }
    return all.subList(1, levels == 0 ? degree + 1 : levels);
  }

  @Override
  public int rows() {
    return source.rows();
  }

  @Override
  public int width() {
    return source.width();
  }

  @Override
  public float[] column(int position) {
    return Vectors.standardised(uniform(position));
  }
}
