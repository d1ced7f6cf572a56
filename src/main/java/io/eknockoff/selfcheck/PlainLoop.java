package io.eknockoff.selfcheck;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.family.Multinomial;
import io.eknockoff.importance.BatchLoss;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.Replacer;
import io.eknockoff.importance.Tallies;
import io.eknockoff.importance.Tally;
import io.eknockoff.knockoff.GivenKnockoffs;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The paper's Algorithm 1 in plain Java, one feature and one row at a time: what the engine must
 * equal.
 */
@Internal
public final class PlainLoop {
  private static final double ROUNDING = 5e-5; // of a loss, from a few layers of float sums

  private PlainLoop() {}

  /**
   * How far the engine's tallies are from the loop's, as a share of what rounding allows.
   *
   * @param model the predictions for one standardised row
   */
  public static double disagreement(
      Dataset data, Predictor predictor, UnaryOperator<double[]> model, Run run) {
    float[][] x = data.features().store().columns();
    float[][] copies = Matrices.floats(Matrices.normals(x.length, data.rows(), run.seed()));
    // One row's replacements change nothing, and must tie.
    for (int j = 0; j < x.length; j++) {
      copies[j][0] = x[j][0];
    }
    List<Unit> used = Engine.used(data.features(), predictor);
    Replacer given = new GivenKnockoffs(new DenseColumns(copies).columns(Unit.columnsOf(used)));
    BatchLoss loss = BatchLoss.usual(data.target().family(), true);
    Tallies tallies =
        new Engine(predictor, used, given, loss, data.target().means())
            .tally(Rows.all(data.features().store(), data.target()), run);
    double noise = ROUNDING * data.target().scaling().scale();
    double[][] rows = Matrices.of(data.rows(), x.length, (i, j) -> x[j][i]);
    double worst = used.isEmpty() ? Double.NaN : 0;
    for (Unit unit : data.features().units()) {
      double[] t = new double[data.rows()];
      double[] clear = new double[t.length];
      for (int i = 0; i < t.length; i++) {
        double[] row = rows[i].clone();
        double[] before = model.apply(row.clone());
        for (int j : unit.columns()) {
          row[j] = copies[j][i];
        }
        double[] after = model.apply(row);
        t[i] = loss(after, data.target().values()[i]) - loss(before, data.target().values()[i]);
        boolean moved =
            IntStream.range(0, after.length).anyMatch(k -> Math.abs(after[k] - before[k]) > noise);
        clear[i] = moved && Math.abs(t[i]) > noise ? t[i] : 0;
      }
      Tally tally = tallies.byUnit().getOrDefault(unit.name(), Tally.TIED);
      double sums =
          Math.max(
                  Math.abs(tally.sum() - Arrays.stream(t).sum()),
                  Math.abs(tally.squares() - Vectors.dot(t, t)) / (1 + tally.squares() / t.length))
              / (noise * t.length);
      boolean counts = isCount(tally.wins(), t, clear, 1) && isCount(tally.losses(), t, clear, -1);
      worst = Math.max(worst, counts ? sums : Double.POSITIVE_INFINITY);
    }
    return worst;
  }

  /** A change within rounding may count as a tie, and an exact tie must. */
  private static boolean isCount(long count, double[] t, double[] clear, int sign) {
    return count >= Arrays.stream(clear).filter(value -> sign * value > 0).count()
        && count <= Arrays.stream(t).filter(value -> sign * value > 0).count();
  }

  private static double loss(double[] prediction, double y) {
    return prediction.length == 1
        ? Math.abs(prediction[0] - y)
        : -Math.log(prediction[(int) y] + Multinomial.LEAST_PROBABILITY);
  }
}
