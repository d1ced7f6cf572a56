package io.eknockoff.diagnostics;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Finds the pairs of standardised columns whose absolute correlation reaches a bound. */
final class CloseColumns {
  /** Hears of pairs, from any thread, and says which need no more checking. */
  interface Links {
    boolean joined(int a, int b);

    void join(int a, int b);
  }

  /** The correlation from which a sketch finds the pairs. */
  static final double SKETCHED = 0.99;

  private static final int NARROW = 512; // columns, whose pairs cost as little as a sketch
  private static final int BAND = 16; // planes to a key, so that few unrelated columns share one
  private static final int BANDS = Long.SIZE / BAND; // in one word of a sketch
  private static final double MISSED = 1e-4; // the chance that a pair at the bound shares no key
  private static final double DEVIATIONS = 6; // above its mean count of planes that part it
  private static final double ROUNDING = 1e-6; // of a correlation in floats

  private CloseColumns() {}

  /** From all their inner products. */
  static void among(double[][] gram, int rows, double bound, Links links) {
    for (int a = 0; a < gram.length; a++) {
      for (int b = 0; b < a; b++) {
        if (Math.abs(gram[a][b]) >= (bound - ROUNDING) * rows) {
          links.join(a, b);
        }
      }
    }
  }

  static void find(ColumnStore x, double bound, Links links, Run run) {
    double least = (bound - ROUNDING) * x.rows();
    if (bound >= SKETCHED && x.width() > NARROW) {
      bySketch(x, bound - ROUNDING, links, run);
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
   * Compares only columns that fall on the same sides of 16 random planes, for each of several
   * bands of them. One plane parts two columns with a chance of their angle over pi, so a bound of
   * 0.99 needs 16 bands, and the default one for 2000 rows needs 8.
   */
  private static void bySketch(ColumnStore x, double bound, Links links, Run run) {
    double parted = Math.acos(Math.min(1, bound)) / Math.PI;
    double bands = Math.log(MISSED) / Math.log(1 - Math.pow(1 - parted, BAND));
    int words = Math.max(1, (int) Math.ceil(bands / BANDS));
    double usual = Math.max(1, parted * words * Long.SIZE);
    Sketch sketch =
        new Sketch(signs(x, words), words, (int) (usual + DEVIATIONS * Math.sqrt(usual)));
    int[] varied = Indices.where(x.width(), x::varies);
    run.map(
        "Grouping",
        words * BANDS,
        band -> {
          sketch.pairs(
              varied,
              band,
              (a, b) -> {
                if (!links.joined(a, b) && x.closeness(a, b) >= bound) {
                  links.join(a, b);
                }
              });
          return band;
        });
  }

  /** Hears of a column and an earlier one. */
  private interface Pairs {
    void offer(int a, int b);
  }

  /**
   * Each column's sides of the planes, in so many words.
   *
   * @param differing the most planes that part a pair worth comparing
   */
  private record Sketch(long[] signs, int words, int differing) {
    /** A column and its negative share a key. */
    int key(int column, int band) {
      int key = (int) (signs[column * words + band / BANDS] >>> band % BANDS * BAND) & 0xFFFF;
      return Math.min(key, key ^ 0xFFFF);
    }

    /** The close pairs that share this band's key and no earlier one's. */
    void pairs(int[] columns, int band, Pairs pairs) {
      int[] ends = new int[(1 << BAND - 1) + 1];
      for (int j : columns) {
        ends[key(j, band) + 1]++;
      }
      for (int key = 1; key < ends.length; key++) {
        ends[key] += ends[key - 1];
      }
      int[] sorted = new int[columns.length];
      long[] near = new long[columns.length * words];
      for (int j : columns) {
        int at = ends[key(j, band)]++;
        sorted[at] = j;
        for (int word = 0; word < words; word++) {
          near[at * words + word] = signs[j * words + word];
        }
      }
      for (int key = 0; key + 1 < ends.length; key++) {
        int first = key == 0 ? 0 : ends[key - 1];
        for (int a = first; a < ends[key]; a++) {
          for (int b = next(near, a, first); b < a; b = next(near, a, b + 1)) {
            if (isFirst(sorted[a], sorted[b], band)) {
              pairs.offer(sorted[a], sorted[b]);
            }
          }
        }
      }
    }

    /** The first place from one on whose signs are close to those at a later place. */
    private int next(long[] near, int later, int from) {
      for (int b = from; b < later; b++) {
        int parted = 0;
        for (int word = 0; word < words; word++) {
          parted += Long.bitCount(near[later * words + word] ^ near[b * words + word]);
        }
        if (Math.min(parted, words * Long.SIZE - parted) <= differing) {
          return b;
        }
      }
      return later;
    }

    private boolean isFirst(int a, int b, int band) {
      for (int earlier = 0; earlier < band; earlier++) {
        if (key(a, earlier) == key(b, earlier)) {
          return false;
        }
      }
      return true;
    }
  }

  private static long[] signs(ColumnStore x, int words) {
    long[] signs = new long[x.width() * words];
    // A fixed seed, so that the groups do not change with the analysis's.
    SplittableRandom random = new SplittableRandom(NARROW);
    int each = Math.max(1, x.perPass() / Long.SIZE);
    for (int word = 0; word < words; word += each) {
      int first = word;
      float[][] planes = new float[Math.min(each, words - word) * Long.SIZE][x.rows()];
      for (float[] plane : planes) {
        for (int i = 0; i < plane.length; i++) {
          plane[i] = (float) random.nextGaussian();
        }
      }
      x.scan(
          planes,
          (from, sides) -> {
            for (int plane = 0; plane < sides.length; plane++) {
              append(sides[plane], signs, from * words + first + plane / Long.SIZE, words);
            }
          });
    }
    return signs;
  }

  private static void append(float[] sides, long[] signs, int start, int step) {
    for (int j = 0; j < sides.length; j++) {
      signs[start + j * step] =
          signs[start + j * step] << 1 | Float.floatToRawIntBits(sides[j]) >>> 31;
    }
  }
}
