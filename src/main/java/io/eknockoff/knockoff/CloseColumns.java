package io.eknockoff.knockoff;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Finds the pairs of standardised columns whose absolute correlation reaches a bound. */
final class CloseColumns {
  /** Hears of pairs, and says which need no more checking. */
  interface Links {
    boolean joined(int a, int b);

    void join(int a, int b);
  }

  private static final int BITS = 256;
  private static final int BAND = 16;

  private CloseColumns() {}

  static void find(Design design, double bound, Links links, Run run) {
    double least = (bound - 1e-6) * design.rows();
    if (bound >= 0.99 && design.width() > 2 * BITS) {
      bySketch(design, least, links, run);
      return;
    }
    int p = design.width();
    for (int from = 0; from < p; from += design.batch()) {
      int to = Math.min(p, from + design.batch());
      float[][] products = design.products(Arrays.copyOfRange(design.columns(), from, to));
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
  private static void bySketch(Design design, double least, Links links, Run run) {
    int p = design.width();
    long[][] signs = sketch(design);
    int[] varied = Indices.where(p, j -> !Vectors.isConstant(design.columns()[j]));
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
          if (Math.min(differing, BITS - differing) <= BITS / 8
              && !links.joined(a, b)
              && Math.abs(Vectors.dot(design.columns()[a], design.columns()[b])) >= least) {
            links.join(a, b);
          }
        }
        earlier[a] = latest[key];
        latest[key] = a;
      }
      run.progress("Grouping", band + 1L, BITS / BAND);
    }
  }

  private static long[][] sketch(Design design) {
    long[][] signs = new long[design.width()][BITS / 64];
    // A fixed seed, so that the groups do not change with the analysis's.
    SplittableRandom random = new SplittableRandom(BITS);
    for (int word = 0; word < BITS / 64; word++) {
      float[][] planes = new float[64][design.rows()];
      for (float[] plane : planes) {
        for (int i = 0; i < plane.length; i++) {
          plane[i] = (float) random.nextGaussian();
        }
      }
      for (float[] sides : design.products(planes)) {
        for (int j = 0; j < sides.length; j++) {
          signs[j][word] = signs[j][word] << 1 | Float.floatToRawIntBits(sides[j]) >>> 31;
        }
      }
    }
    return signs;
  }
}
