package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.diagnostics.Outliers;
import io.eknockoff.family.Likelihood;
import io.eknockoff.learner.Lasso;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The table with its features' far outliers cut back. Mistyped values say nothing about the target,
 * and hide what the other rows say; but a feature's true extremes may act on it. So this table
 * stands in for the given one only where it predicts clearly better and loses nothing.
 *
 * @param changed the columns that differ from the given ones
 */
record CutFeatures(ConditionalLaws laws, int[] changed) {
  private static final double SHARE =
      0.25; // of a variance; less costs under a seventh of a z-score
  private static final float FAR = 3; // sigma; most of such a share lies beyond it
  private static final double CHANCE = 0.01; // that a harmless cut is refused
  private static final double GAIN =
      0.25; // of what is explained; true extremes make the held-out loss erratic

  /** Empty if no feature has such values. */
  static Optional<CutFeatures> of(Features given, Run run) {
    ColumnStore x = given.store();
    int[] added = given.addedColumns();
    SortedMap<Integer, float[]> cut = new ConcurrentSkipListMap<>();
    x.forEach(
        j -> !x.isGenotype(j) && !ArrayUtils.contains(added, j),
        run,
        (column, j) -> cut(column).ifPresent(values -> cut.put(j, values)));
    if (cut.isEmpty()) {
      return Optional.empty();
    }
    int[] changed = cut.keySet().stream().mapToInt(j -> j).toArray();
    Features features = given.with(x.replacing(cut));
    return Optional.of(new CutFeatures(new ConditionalLaws(features, null), changed));
  }

  /** The sum of the squares of the far values. */
  private static double outer(float[] column) {
    double outer = 0;
    for (float value : column) {
      if (Math.abs(value) > FAR) {
        outer += value * value;
      }
    }
    return outer;
  }

  private static Optional<float[]> cut(float[] column) {
    // Spares most columns a sort.
    if (outer(column) < SHARE / 2 * column.length) {
      return Optional.empty();
    }
    return Optional.of(Outliers.of(Vectors.doubles(column), SHARE))
        .filter(far -> far.rows().length > 0)
        .map(far -> Vectors.standardised(Vectors.floats(far.cut())));
  }

  /** The fit to this table, if it should stand in for one to the given table. */
  Optional<Baseline.Line> insteadOf(Baseline.Line given, Lasso lasso, Run run) {
    Target target = given.target();
    Baseline.Line own = Baseline.Line.fit(lasso, target, laws, run);
    double explained = own.path().explained();
    double gain = explained - given.path().explained();

    boolean better =
        gain > GAIN * explained && target.rows() * gain > Tails.CHI_SQUARED_999 * (1 - explained);
    return Optional.of(own).filter(line -> better && !shows(given.laws().features().store(), line));
  }

  /**
   * Whether the cut rows show in a fit's residual: the extremes act, or the cut values are still so
   * wrong that a neighbour could be credited with the true ones.
   */
  private boolean shows(ColumnStore given, Baseline.Line line) {
    ColumnStore x = laws.features().store();
    float[][] scores = line.fit().scores(x);
    Likelihood fit = line.target().at(scores);
    double chance =
        Tails.quantile(CHANCE / 2 / changed.length / scores.length) * Math.sqrt(x.rows());
    for (int k = 0; k < scores.length; k++) {
      float[] residual = Vectors.standardised(fit.residual(k));
      for (int j : changed) {
        float[] excess = given.column(j).clone();
        Vectors.axpy((float) (-Vectors.dot(excess, x.column(j)) / x.rows()), x.column(j), excess);
        if (Math.abs(Vectors.dot(Vectors.standardised(excess), residual)) > chance) {
          return true;
        }
      }
    }
    return false;
  }

  /** What to tell the user if this table was tested. */
  List<String> notes() {
    return Text.naming(
        "These features have a few far values that say nothing about the target, as mistyped ones would, so they were tested with those cut back to the range of the others",
        Indices.take(laws.features().columns(), changed).stream().map(Column::name).toList());
  }
}
