package io.eknockoff.learner.lasso;

import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/**
 * Finds the columns that some solutions lack, and lets them into the working set. Each check
 * returns the solutions that were not optimal.
 *
 * @param shortlist of a very wide table, through which every column then enters
 * @param grow adds columns to the set
 */
record Admission(
    ColumnStore x, WorkingSet set, Optional<Shortlist> shortlist, Consumer<int[]> grow) {
  private static final int LEAST_GROWTH = 50; // columns to admit at once, so that rounds are few

  /** The largest gradient; among the listed columns, if an earlier path has left a list. */
  double steepest(Gradients.Probe probe) {
    return shortlist
        .flatMap(list -> list.gradients(List.of(probe), j -> false))
        .orElseGet(() -> pass(List.of(probe), j -> false))
        .largest();
  }

  /**
   * Checks all columns, by a pass over the table.
   *
   * @param used the most columns that any of the solutions has
   * @param share of the penalty, from which a gradient admits its column ahead of need
   */
  int[] fromTable(List<Gradients.Probe> probes, int used, double share) {
    if (set.isComplete()) {
      return new int[0];
    }
    Gradients found = pass(probes, set::holds);
    if (shortlist.isPresent()) {
      // The list now holds the worst columns; if none of those enters, the rest was rounding.
      return fromList(probes).length == 0 ? new int[0] : found.broken();
    }
    float[] worst = found.worst();
    int breaking = Indices.where(worst.length, j -> worst[j] > 1).length;
    int doubling = Math.max(2 * LEAST_GROWTH, set.size());
    int wanted = Math.max(breaking, LEAST_GROWTH + used);
    grow.accept(Indices.largest(worst, Math.min(doubling, wanted), (float) share));
    return found.broken();
  }

  /** Checks the shortlist's columns, if there is one. */
  int[] fromList(List<Gradients.Probe> probes) {
    if (shortlist.isEmpty()) {
      return new int[0];
    }
    Shortlist.Entry entry = shortlist.get().check(probes, set);
    grow.accept(entry.columns());
    return entry.broken();
  }

  private Gradients pass(List<Gradients.Probe> probes, IntPredicate inside) {
    Gradients found = Gradients.of(x, probes, inside);
    shortlist.ifPresent(list -> list.renew(found));
    return found;
  }
}
