package io.eknockoff.diagnostics;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Finds the pairs of standardised columns whose absolute correlation reaches a bound. */
final class CloseColumns {
  /** Hears of pairs, and says which need no more checking. */
  interface Links {
    boolean joined(int a, int b);

    void join(int a, int b);
  }

  /** The correlation from which a sketch finds the pairs. */
  static final double SKETCHED = 0.99;

  private static final int BITS = 256; // random planes, of which such a pair differs on 12
  private static final int BAND = 16; // planes to a key, so that few unrelated columns share one
  private static final int DIFFERING = 32; // six standard deviations above those 12
  private static final double ROUNDING = 1e-6; // of a correlation in floats

  private CloseColumns() {}

  static void find(ColumnStore x, double bound, Links links, Run run) {
    double least = (bound - ROUNDING) * x.rows();
    if (bound >= SKETCHED && x.width() > 2 * BITS) {
      bySketch(x, least, links, run);
      return;
    }
    int p = x.width();
    for (int from = 0; from < p; from += x.batch()) {
      int to = Math.min(p, from + x.batch());
      float[][] products = x.products(x.columns(IntStream.range(from, to).toArray()));
      for (int a = from; a < to; a++) {
        for (int b = 0; b < a; b++) {
          if (Math.abs(products[a - from][b]) >= least) {
            links.join(a, b);
          }
        }
      }
      run.progress("Grouping", to, p);
    }
  }

  /**
   * Compares only columns that fall on the same sides of 16 random planes, 16 times over. A pair
   * with correlation 0.99 is missed with chance 3e-5, and a closer one more rarely still.
   */
  private static void bySketch(ColumnStore x, double least, Links links, Run run) {
    int p = x.width();
    long[][] signs = sketch(x);
    int[] varied = Indices.where(p, j -> !Vectors.isConstant(x.column(j)));
    int[] earlier = new int[p];
    for (int band = 0; band < BITS / BAND; band++) {
      int[] latest = new int[1 << BAND];
      Arrays.fill(latest, -1);
      for (int a : varied) {
        int key = (int) (signs[a][band / 4] >>> (band % 4 * BAND)) & 0xFFFF;
        // A column and its negative share a key.
        key = Math.min(key, key ^ 0xFFFF);
        for (int b = latest[key]; b >= 0; b = earlier[b]) {
          int differing = 0;
          for (int word = 0; word < signs[a].length; word++) {
            differing += Long.bitCount(signs[a][word] ^ signs[b][word]);
          }
          if (Math.min(differing, BITS - differing) <= DIFFERING
              && !links.joined(a, b)
              && Math.abs(Vectors.dot(x.column(a), x.column(b))) >= least) {
            links.join(a, b);
          }
        }
        earlier[a] = latest[key];
        latest[key] = a;
      }
      run.progress("Grouping", band + 1L, BITS / BAND);
    }
  }

  private static long[][] sketch(ColumnStore x) {
    long[][] signs = new long[x.width()][BITS / Long.SIZE];
    // A fixed seed, so that the groups do not change with the analysis's.
    SplittableRandom random = new SplittableRandom(BITS);
    for (int word = 0; word < BITS / Long.SIZE; word++) {
      float[][] planes =
          Matrices.floats(Matrices.of(Long.SIZE, x.rows(), (i, j) -> random.nextGaussian()));
      for (float[] sides : x.products(planes)) {
        for (int j = 0; j < sides.length; j++) {
          signs[j][word] = signs[j][word] << 1 | Float.floatToRawIntBits(sides[j]) >>> 31;
        }
      }
    }
    return signs;
  }
}
