package io.eknockoff.store;

import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Describes columns of floats that are saved by row, a stretch of each row at a time. That is four
 * times as fast as turning them into columns, but serves only the plainly continuous ones.
 */
final class RowSummaries {
  private static final int STRIP = 2048; // columns, whose sums stay in a core's nearest cache
  private static final int RUN = 32; // rows, whose sums are floats before they join the doubles
  private static final int LOOKED_AT = 16; // rows, which must show a fraction and three values
  private static final double MODERATE = 1e15; // a range whose square is a normal float

  private final MappedLines file;
  private final Runs runs;
  private final int[] rows;
  private final int width;

  private RowSummaries(MappedLines file, int[] columns, int[] rows) {
    this.file = file;
    this.rows = rows;
    runs = Runs.of(columns);
    width = columns.length;
  }

  /** The summary of each column; null for one that needs a closer look. */
  static @Nullable Summary[] of(MappedLines file, int[] columns, int[] rows, Run run) {
    @Nullable Summary[] all = new Summary[columns.length];
    int strip = Math.max(1, Math.min(STRIP, (all.length + run.threads() - 1) / run.threads()));
    run.map(
        "Reading",
        (all.length + strip - 1) / strip,
        s -> {
          int[] some =
              Arrays.copyOfRange(columns, s * strip, Math.min(all.length, (s + 1) * strip));
          new RowSummaries(file, some, rows).write(all, s * strip);
          return s;
        });
    return all;
  }

  private float[] row(int place) {
    float[] values = new float[width];
    runs.read(file, rows[place], values);
    return values;
  }

  private void write(@Nullable Summary[] into, int from) {
    float[][] head = new float[Math.min(LOOKED_AT, rows.length)][];
    Arrays.setAll(head, this::row);
    float[] lows = head[0].clone();
    float[] highs = head[0].clone();
    // The first sums find the means, about which the second lose no digits.
    double[] rough = sums(head[0], lows, highs)[0];
    float[] centres = new float[width];
    for (int a = 0; a < width; a++) {
      centres[a] = (float) (head[0][a] + rough[a] / rows.length);
    }
    double[][] sums = sums(centres, lows, highs);
    for (int a = 0; a < width; a++) {
      double range = (double) highs[a] - lows[a];
      double shift = sums[0][a] / rows.length;
      if (range > 1 / MODERATE && range < MODERATE && isContinuous(head, a, lows[a], highs[a])) {
        double spread = Math.sqrt(sums[1][a] / rows.length - shift * shift);
        into[from + a] =
            new Summary(lows[a], highs[a], centres[a] + shift, spread, false, false, 0);
      }
    }
  }

  private static boolean isContinuous(float[][] head, int column, float low, float high) {
    boolean fraction = false;
    boolean between = false;
    for (int i = 0; i < head.length && !(fraction && between); i++) {
      fraction |= head[i][column] != Math.rint(head[i][column]);
      between |= head[i][column] > low && head[i][column] < high;
    }
    return fraction && between;
  }

  /** The sums of the values less their centres, and of those squares. A gap makes the ends NaN. */
  private double[][] sums(float[] centres, float[] lows, float[] highs) {
    double[][] totals = new double[2][width];
    float[] values = new float[width];
    for (int top = 0; top < rows.length; top += RUN) {
      float[] sums = new float[width];
      float[] squares = new float[width];
      for (int i = top; i < Math.min(rows.length, top + RUN); i++) {
        runs.read(file, rows[i], values);
        widen(values, lows, highs);
        add(values, centres, sums, squares);
      }
      Vectors.axpy(1, sums, totals[0]);
      Vectors.axpy(1, squares, totals[1]);
    }
    return totals;
  }

  private static void widen(float[] values, float[] lows, float[] highs) {
    for (int a = 0; a < values.length; a++) {
      lows[a] = Math.min(lows[a], values[a]);
      highs[a] = Math.max(highs[a], values[a]);
    }
  }

  private static void add(float[] values, float[] centres, float[] sums, float[] squares) {
    for (int a = 0; a < values.length; a++) {
      float offset = values[a] - centres[a];
      sums[a] += offset;
      squares[a] += offset * offset;
    }
  }
}
