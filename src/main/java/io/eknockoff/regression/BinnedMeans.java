package io.eknockoff.regression;

import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;

/**
 * How much the means of two probes vary along each column of a table, as {@link CurveScreen#excess}
 * measures it, in one sweep that sorts few columns.
 *
 * <p>A row's count and its two values are fields of one whole number, so a bin needs one addition
 * for each row. Bins are joined from narrow cells of equal width, unless one cell is too full.
 */
final class BinnedMeans {
  private static final int COUNT_BITS = 16; // for the rows of a screen
  private static final int SUM_BITS = 24; // for each probe, which leaves it a step under 0.01
  private static final int CELLS = 256;
  private static final float PER_UNIT = 32; // cells, so that they span four standard deviations
  private static final int FULL = 16; // a cell with one row in so many spans two of the bins
  private static final int CHUNK = 1024; // genotypes that a thread takes at once

  private final long[] rows;
  private final float step;
  private final float[] line;

  /** For each column, the excess of the first probe and of the second. */
  record Excesses(float[] first, float[] second) {}

  /** The probes are standardised. */
  private BinnedMeans(float[] first, float[] second) {
    int n = first.length;
    // Their absolute values add up to n at most, and rounding adds half a step to each.
    step = n / (float) ((1 << SUM_BITS - 1) - n);
    line = first;
    rows = new long[n];
    for (int i = 0; i < n; i++) {
      long both = ((long) Math.round(second[i] / step) << SUM_BITS) + Math.round(first[i] / step);
      rows[i] = (both << COUNT_BITS) + 1;
    }
  }

  /**
   * Sweeps a table.
   *
   * @param beyondLine whether a column's straight effect on the first probe is left out
   */
  static Excesses of(
      ColumnStore x,
      RankColumns ranks,
      float[] first,
      float[] second,
      boolean beyondLine,
      Run run) {
    BinnedMeans sums = new BinnedMeans(first, second);
    Excesses found = new Excesses(new float[x.width()], new float[x.width()]);
    x.forEach(
        j -> !x.isGenotype(j),
        run,
        (column, j) -> {
          long[] cells = sums.cells(column);
          sums.put(
              isCrowded(cells, column.length) ? sums.cells(ranks.codes(j, column)) : cells,
              j,
              found);
          found.first[j] -= beyondLine ? sums.straight(column) : 0;
        });
    ColumnStore.LevelTotals totals = x.totals(sums.rows);
    run.forEach(
        (x.width() + CHUNK - 1) / CHUNK,
        chunk -> {
          for (int j = chunk * CHUNK; j < Math.min(x.width(), (chunk + 1) * CHUNK); j++) {
            if (x.isGenotype(j)) {
              long[] levels = totals.of(j);
              sums.put(levels, j, found);
              found.first[j] -= beyondLine ? sums.straight(levels) : 0;
            }
          }
        });
    return found;
  }

  private long[] cells(float[] column) {
    long[] cells = new long[CELLS];
    for (int i = 0; i < column.length; i++) {
      cells[Math.max(0, Math.min(CELLS - 1, (int) (column[i] * PER_UNIT + CELLS / 2f)))] += rows[i];
    }
    return cells;
  }

  private long[] cells(byte[] codes) {
    long[] cells = new long[2 * RankColumns.HALF];
    for (int i = 0; i < codes.length; i++) {
      cells[codes[i] + RankColumns.HALF] += rows[i];
    }
    return cells;
  }

  private static boolean isCrowded(long[] cells, int all) {
    for (long cell : cells) {
      if (count(cell) > all / FULL) {
        return true;
      }
    }
    return false;
  }

  private static int count(long cell) {
    return (int) cell & (1 << COUNT_BITS) - 1;
  }

  private float first(long cell) {
    return step * (cell << SUM_BITS >> SUM_BITS + COUNT_BITS);
  }

  private float second(long cell) {
    return step * (cell + (1L << SUM_BITS + COUNT_BITS - 1) >> SUM_BITS + COUNT_BITS);
  }

  /** Puts each of a column's cells, which ascend, into the bin of its middle rank. */
  private void put(long[] cells, int column, Excesses found) {
    long[] bins = new long[CurveScreen.FINE_BINS];
    int total = 0;
    for (long cell : cells) {
      total += count(cell);
    }
    float perRow = bins.length / (2f * total);
    int below = 0;
    for (long cell : cells) {
      bins[Math.min(bins.length - 1, (int) ((2 * below + count(cell)) * perRow))] += cell;
      below += count(cell);
    }
    float[] firsts = new float[bins.length];
    float[] seconds = new float[bins.length];
    int[] counts = new int[bins.length];
    for (int bin = 0; bin < bins.length; bin++) {
      firsts[bin] = first(bins[bin]);
      seconds[bin] = second(bins[bin]);
      counts[bin] = count(bins[bin]);
    }
    found.first[column] = CurveScreen.excess(firsts, counts);
    found.second[column] = CurveScreen.excess(seconds, counts);
  }

  /** The chi-squared of the first probe's line along a column. */
  private float straight(float[] column) {
    return (float) (Math.pow(Vectors.dot(column, line), 2) / line.length);
  }

  /** The same from the cells of evenly spaced levels. */
  private float straight(long[] levels) {
    double all = 0;
    double sum = 0;
    double squares = 0;
    for (int level = 0; level < levels.length; level++) {
      all += count(levels[level]);
      sum += (double) level * count(levels[level]);
      squares += (double) level * level * count(levels[level]);
    }
    double product = 0;
    for (int level = 0; level < levels.length; level++) {
      product += (level - sum / all) * first(levels[level]);
    }
    double spread = squares - sum * sum / all;
    return spread > 0 ? (float) (product * product / spread) : 0;
  }
}
