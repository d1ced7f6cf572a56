package io.eknockoff.regression;

import io.eknockoff.runtime.Internal;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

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

  private final ColumnStore source;
  private final AtomicReferenceArray<byte @Nullable []> kept;

  /** Ranks each column when it is first needed. */
  public RankColumns(ColumnStore source) {
    this.source = source;
    kept = new AtomicReferenceArray<>((int) Math.min(source.width(), MOST_KEPT / source.rows()));
  }

  /** The rows in ascending order of their values, by a radix sort. */
  public static int[] order(float[] x) {
    int[] keys = new int[x.length];
    int[] order = new int[x.length];
    for (int i = 0; i < x.length; i++) {
      int bits = Float.floatToRawIntBits(x[i] + 0f);
      keys[i] = bits ^ (bits >> 31 | Integer.MIN_VALUE);
      order[i] = i;
    }
    int[] next = new int[x.length];
    for (int shift = 0; shift < Integer.SIZE; shift += DIGIT) {
      orderBy(keys, shift, order, next);
      int[] done = next;
      next = order;
      order = done;
    }
    return order;
  }

  private static void orderBy(int[] keys, int shift, int[] order, int[] next) {
    int mask = (1 << DIGIT) - 1;
    int[] starts = new int[mask + 2];
    for (int key : keys) {
      starts[(key >>> shift & mask) + 1]++;
    }
    for (int digit = 1; digit <= mask; digit++) {
      starts[digit] += starts[digit - 1];
    }
    for (int row : order) {
      next[starts[keys[row] >>> shift & mask]++] = row;
    }
  }

  /** A column's ranks as codes, which are shared: never write to them. */
  byte[] codes(int position) {
    byte[] codes = position < kept.length() ? kept.get(position) : null;
    if (codes == null) {
      codes = code(source.column(position));
      if (position < kept.length()) {
        kept.set(position, codes);
      }
    }
    return codes;
  }

  private static byte[] code(float[] x) {
    int[] order = order(x);
    byte[] codes = new byte[x.length];
    double perRow = (double) HALF / x.length;
    int from = 0;
    for (int to = 1; to <= x.length; to++) {
      if (to == x.length || x[order[to]] != x[order[from]]) {
        byte code = (byte) ((int) (((double) from + to) * perRow) - HALF);
        while (from < to) {
          codes[order[from++]] = code;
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
