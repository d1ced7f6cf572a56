package io.eknockoff.importance;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.KernelChecks;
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
  private static final double ROUNDING = 5e-5;

  private PlainLoop() {}

  /**
   * How far the engine's tallies are from the loop's, as a share of what rounding allows.
   *
   * @param model the predictions for one standardised row
   */
  public static double disagreement(
      Dataset data, Predictor predictor, UnaryOperator<double[]> model, Run run) {
    float[][] x = data.features().values();
    float[][] copies = KernelChecks.floats(KernelChecks.normals(x.length, data.rows(), run.seed()));
    // One row's replacements change nothing, and must tie.
    for (int j = 0; j < x.length; j++) {
      copies[j][0] = x[j][0];
    }
    List<Unit> used = Engine.used(data.features(), predictor);
    Replacer given =
        (rows, scope) ->
            scope.of(
                Arrays.stream(Unit.columnsOf(used))
                    .mapToObj(j -> Indices.take(copies[j], rows.positions()))
                    .toArray(float[][]::new));
    Tallies tallies =
        new Engine(
                predictor,
                used,
                given,
                data.target().isNumeric() ? StandardLoss.ABSOLUTE : StandardLoss.LOG,
                new double[data.target().outputs()])
            .tally(Rows.of(data, Indices.range(data.rows())), run);
    double noise = ROUNDING * data.target().scaling().scale();
    double worst = used.isEmpty() ? Double.NaN : 0;
    for (Unit unit : data.features().units()) {
      double[] t = new double[data.rows()];
      double[] clear = new double[t.length];
      for (int i = 0; i < t.length; i++) {
        double[] row = new double[x.length];
        for (int j = 0; j < x.length; j++) {
          row[j] = x[j][i];
        }
        double[] before = model.apply(row.clone());
        for (int j : unit.columns()) {
          row[j] = copies[j][i];
        }
        double[] after = model.apply(row);
        t[i] = loss(after, data.target().values()[i]) - loss(before, data.target().values()[i]);
        clear[i] =
            Math.abs(t[i]) > noise
                    && IntStream.range(0, after.length)
                        .anyMatch(k -> Math.abs(after[k] - before[k]) > noise)
                ? t[i]
                : 0;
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
        : -Math.log(prediction[(int) y] + 1e-7);
  }
}
