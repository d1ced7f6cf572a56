package io.eknockoff.learner.lasso;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.store.Peaks;
import io.eknockoff.tensor.Gram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/**
 * The columns of a very wide table that came closest to entering at the last pass over it. The
 * solvers settle among these first, so that a pass mostly confirms what they found.
 */
final class Shortlist {
  private static final int MOST = 4096; // columns; of a million null ones, those above z = 2.9
  private static final int LEAST = 256; // fewer would not hold the stand-ins of a few signals
  private static final int WIDE = 1 << 15; // columns, from which a list pays
  private static final int ONE_IN = 64; // to fetch more from a file of rows costs as much as a pass
  private static final int SHARE = 16; // the memory budget, over the list's bytes
  private static final int AT_ONCE = 256; // entering columns; their Gram matrix stays small
  private static final double CLOSE = 0.7; // a correlation at which one column settles another

  private final ColumnStore x;
  private final int size;
  private final Run run;
  private int[] columns = {};
  private float[][] values = {};
  private boolean heldAll;

  private Shortlist(ColumnStore x, int size, Run run) {
    this.x = x;
    this.size = size;
    this.run = run;
  }

  /** An empty one; none if the table is too narrow to need it. */
  static Optional<Shortlist> of(ColumnStore x, Run run) {
    long room = run.memory() / SHARE / Float.BYTES / x.rows();
    int size =
        (int)
            Math.max(
                LEAST, Math.min(Math.min(MOST, x.width() / (x.width() < WIDE ? 1 : ONE_IN)), room));
    // Without a list, columns enter ahead of need, and those of a file may be too long for that.
    boolean crowded = x.isInFile() && !FoldProducts.isWhole(x) && x.width() > SHARE * room / 2;
    return Optional.of(new Shortlist(x, size, run)).filter(list -> x.width() >= WIDE || crowded);
  }

  /**
   * Whether the last pass listed every column that should enter. If not, the folds get only those
   * that suit their held-out rows too, and the held-out loss goes on falling.
   */
  boolean heldAll() {
    return heldAll;
  }

  /** Takes the columns with the largest gradients in a pass over the table. */
  void renew(Gradients all) {
    int[] chosen = Peaks.of(all.worst(), size).columns();
    float[][] held = new float[chosen.length][];
    boolean[] lacking = new boolean[x.width()];
    for (int a = 0; a < chosen.length; a++) {
      int before = Arrays.binarySearch(columns, chosen[a]);
      lacking[chosen[a]] = before < 0;
      held[a] = before < 0 ? new float[0] : values[before];
    }
    x.forEach(j -> lacking[j], run, (own, j) -> held[Arrays.binarySearch(chosen, j)] = own.clone());
    heldAll = Indices.where(x.width(), j -> all.worst()[j] > 1).length <= chosen.length;
    columns = chosen;
    values = held;
  }

  /** The gradients of its columns, by their places in it; none before the first pass. */
  Optional<Gradients> gradients(List<Gradients.Probe> probes, IntPredicate inside) {
    return columns.length == 0
        ? Optional.empty()
        : Optional.of(Gradients.of(new DenseColumns(values), probes, a -> inside.test(columns[a])));
  }

  /** What a check of the list found: the solutions that lack a column, and the ones to add. */
  record Entry(int[] broken, int[] columns) {}

  /** Of close columns only the steepest enters, since the others then seldom need to. */
  Entry check(List<Gradients.Probe> probes, WorkingSet set) {
    Gradients found = gradients(probes, set::holds).orElse(null);
    if (found == null) {
      return new Entry(new int[0], new int[0]);
    }
    ColumnStore list = new DenseColumns(values);
    int[] steep = Indices.largest(found.worst(), found.broken().length == 0 ? 0 : AT_ONCE, 1);
    List<Integer> entering = new ArrayList<>();
    float[][] gram =
        steep.length == 0 ? new float[0][] : Gram.between(list.columns(steep), list.columns(steep));
    for (int a = 0; a < steep.length; a++) {
      float[] own = gram[a];
      if (entering.stream().allMatch(b -> Math.abs(own[b]) < CLOSE * x.rows())) {
        entering.add(a);
        x.keep(columns[steep[a]], values[steep[a]]);
      }
    }
    return new Entry(found.broken(), entering.stream().mapToInt(a -> columns[steep[a]]).toArray());
  }
}
