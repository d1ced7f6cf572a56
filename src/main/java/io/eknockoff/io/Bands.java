package io.eknockoff.io;

import io.eknockoff.store.Scratch;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Cells in a temporary file, as bands of rows that lie column by column. A column's part takes four
 * bytes a cell if its numbers are decimals of up to nine digits, and else eight; nothing is
 * rounded.
 */
final class Bands {
  private static final int BLOCK = 1 << 12; // cells that are worth a read of their own
  private static final double[] POWERS = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
  private static final int DOUBLES = POWERS.length; // in place of a number of decimals
  private static final int WORDS = 1 << 30; // from this code on, a cell is a word
  private static final int GAP = Integer.MIN_VALUE;

  private final Scratch file = new Scratch();
  private final int width;
  private final int height;
  private final int together;
  private final List<long[]> starts = new ArrayList<>();
  private final ByteBuffer part;
  private double[][] strip = {};
  private int first;

  /** For bands of so many rows; the last may have fewer. */
  Bands(int width, int height) {
    this.width = width;
    this.height = height;
    together = Math.max(1, BLOCK / height);
    part = ByteBuffer.allocate(1 + height * Double.BYTES).order(ByteOrder.nativeOrder());
  }

  /** Adds a band, given each column's part of it. */
  void add(IntFunction<double[]> columns) {
    long[] own = new long[(width + together - 1) / together + 1];
    for (int j = 0; j < width; j++) {
      double[] cells = columns.apply(j);
      int[] codes = new int[cells.length];
      int places = 0;
      while (places < DOUBLES && !encode(cells, POWERS[places], codes)) {
        places++;
      }
      part.clear().put((byte) places);
      if (places == DOUBLES) {
        part.asDoubleBuffer().put(cells);
      } else {
        part.asIntBuffer().put(codes);
      }
      if (j % together == 0) {
        own[j / together] = file.size();
      }
      file.append(part.rewind().limit(1 + cells.length * size(places)));
    }
    own[own.length - 1] = file.size();
    starts.add(own);
  }

  private static int size(int places) {
    return places == DOUBLES ? Double.BYTES : Integer.BYTES;
  }

  private static boolean encode(double[] cells, double power, int[] codes) {
    for (int i = 0; i < cells.length; i++) {
      double whole = Math.rint(cells[i] * power);
      if (Double.isNaN(whole)) {
        int word = Words.index(cells[i]);
        codes[i] = word < 0 ? GAP : WORDS + word;
      } else if (whole / power == cells[i] && Math.abs(whole) < WORDS) {
        codes[i] = (int) whole;
      } else {
        return false;
      }
    }
    return true;
  }

  private static void decode(int[] codes, double power, double[] into, int at) {
    for (int i = 0; i < codes.length; i++) {
      int code = codes[i];
      into[at + i] =
          code == GAP ? Double.NaN : code >= WORDS ? Words.at(code - WORDS) : code / power;
    }
  }

  /** A fresh array of one column, which has so many rows in all. */
  double[] column(int column, int rows) {
    if (column < first || column >= first + strip.length) {
      int from = column - column % together;
      double[][] read = new double[Math.min(together, width - from)][rows];
      for (int band = 0; band < starts.size(); band++) {
        long[] own = starts.get(band);
        ByteBuffer bytes = file.read(own[from / together], own[from / together + 1]);
        int top = band * height;
        int[] codes = new int[Math.min(height, rows - top)];
        for (double[] into : read) {
          int places = bytes.get();
          if (places == DOUBLES) {
            bytes.asDoubleBuffer().get(into, top, codes.length);
          } else {
            bytes.asIntBuffer().get(codes);
            decode(codes, POWERS[places], into, top);
          }
          bytes.position(bytes.position() + codes.length * size(places));
        }
      }
      strip = read;
      first = from;
    }
    return strip[column - first].clone();
  }
}
