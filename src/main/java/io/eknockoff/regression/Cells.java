package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * Cuts the rows into small cells within which a residual is nearly level: the leaves of a
 * regression tree. The tree is grown in full, because what it leaves would be a bias, while what it
 * takes too much is only a little of the residual's variance.
 */
final class Cells {
  private static final int MOST = 256; // the cost of a test grows with their square
  private static final long MOST_VALUES = 1 << 23; // in all indicators; a test holds three copies
  private static final double CLEAR = 12; // chi-squared of a best cut that chance seldom reaches

  /** Some rows in the order of their best cut, which is after so many; 0 if there is none. */
  private record Cell(int[] rows, int cut, double gain) {}

  private final ColumnStore x;
  private final float[] residual;
  private final int[] free;
  private final int[] others;

  private Cells(ColumnStore x, float[] residual, int[] free, int[] others) {
    this.x = x;
    this.residual = residual;
    this.free = free;
    this.others = others;
  }

  /**
   * An indicator of each cell.
   *
   * @param residual standardised
   * @param free columns that are cut however little that gains, as a product needs at first
   * @param others columns that are cut only where the gain is clear
   */
  static List<float[]> of(ColumnStore x, float[] residual, int[] free, int[] others) {
    Cells tree = new Cells(x, residual, free, others);
    Queue<Cell> leaves = new PriorityQueue<>(Comparator.comparingDouble(cell -> -cell.gain));
    leaves.add(tree.cell(Indices.range(x.rows())));
    while (leaves.element().cut > 0 && leaves.size() < Math.min(MOST, MOST_VALUES / x.rows())) {
      Run.checkInterrupt();
      Cell best = leaves.remove();
      leaves.add(tree.cell(Arrays.copyOf(best.rows, best.cut)));
      leaves.add(tree.cell(Arrays.copyOfRange(best.rows, best.cut, best.rows.length)));
    }
    List<float[]> indicators = new ArrayList<>();
    for (Cell leaf : leaves) {
      float[] inside = new float[x.rows()];
      Arrays.stream(leaf.rows).forEach(i -> inside[i] = 1);
      indicators.add(inside);
    }
    return indicators;
  }

  private Cell cell(int[] rows) {
    float[] own = Vectors.centre(Indices.take(residual, rows));
    Cell best = new Cell(rows, 0, 0);
    for (int j : free) {
      best = better(best, rows, own, j, true);
    }
    for (int j : others) {
      best = better(best, rows, own, j, false);
    }
    return best;
  }

  /** The best cut along a column, if it beats the best so far. A clear one may part few rows. */
  private Cell better(Cell best, int[] rows, float[] centred, int column, boolean isFree) {
    float[] values = Indices.take(x.column(column), rows);
    int[] order = RankColumns.order(values);
    double most = best.gain;
    int cut = 0;
    double sum = 0;
    for (int left = 1; left < rows.length; left++) {
      sum += centred[order[left - 1]];
      double gain = sum * sum * rows.length / left / (rows.length - left);
      boolean ample = Math.min(left, rows.length - left) >= Neighbours.ROWS_EACH;
      if (gain > most
          && (gain > CLEAR || (isFree && ample))
          && values[order[left - 1]] < values[order[left]]) {
        most = gain;
        cut = left;
      }
    }
    return cut == 0 ? best : new Cell(Indices.take(rows, order), cut, most);
  }
}
