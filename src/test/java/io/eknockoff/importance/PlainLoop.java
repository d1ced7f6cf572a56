package io.eknockoff.importance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.knockoff.GivenKnockoffs;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** The paper's Algorithm 1, one feature and one row at a time. */
public final class PlainLoop {
  private PlainLoop() {}

  /**
   * Checks the engine against the loop, for a model that maps a standardised row to its
   * predictions.
   */
  public static void assertSame(
      Dataset data, Predictor predictor, UnaryOperator<double[]> model, long memory) {
    float[][] x = data.features().values();
    List<Unit> units = data.features().units();
    float[][] copies =
        Arrays.stream(Fixtures.columns(data.rows(), x.length, 0, 99))
            .map(Vectors::floats)
            .toArray(float[][]::new);
    for (int j = 0; j < x.length; j++) {
      copies[j][0] = x[j][0];
    }
    List<Unit> used = Engine.used(data.features(), predictor);
    boolean numeric = data.target().isNumeric();
    Engine engine =
        new Engine(
            predictor,
            used,
            new GivenKnockoffs(Indices.take(copies, Unit.columnsOf(used))),
            numeric ? StandardLoss.ABSOLUTE : StandardLoss.LOG,
            new double[data.target().outputs()]);
    Tallies tallies =
        engine.tally(
            Rows.of(data, Indices.range(data.rows())),
            new Run(1, 2, memory, (stage, done, total) -> {}));
    assertThat(used).isNotEmpty();
    for (Unit unit : units) {
      double[] t = new double[data.rows()];
      for (int i = 0; i < t.length; i++) {
        double[] row = new double[x.length];
        for (int j = 0; j < x.length; j++) {
          row[j] = x[j][i];
        }
        double before = loss(model.apply(row.clone()), data.target().values()[i]);
        for (int j : unit.columns()) {
          row[j] = copies[j][i];
        }
        t[i] = loss(model.apply(row), data.target().values()[i]) - before;
      }
      Tally tally = tallies.byUnit().getOrDefault(unit.name(), Tally.TIED);
      double noise = 2e-5 * data.target().scaling().scale();
      assertThat(tally.sum())
          .as(unit.name())
          .isCloseTo(Arrays.stream(t).sum(), within(noise * t.length));
      assertThat(tally.squares())
          .isCloseTo(Vectors.dot(t, t), within(noise * t.length + 1e-3 * tally.squares()));
      // A change within rounding may count as a tie, and an exact tie must.
      assertThat(tally.wins())
          .isBetween(
              Arrays.stream(t).filter(v -> v > 5 * noise).count(),
              Arrays.stream(t).filter(v -> v > 0).count());
      assertThat(tally.losses())
          .isBetween(
              Arrays.stream(t).filter(v -> v < -5 * noise).count(),
              Arrays.stream(t).filter(v -> v < 0).count());
    }
  }

  private static double loss(double[] prediction, double y) {
    return prediction.length == 1
        ? Math.abs(prediction[0] - y)
        : -Math.log(prediction[(int) y] + 1e-7);
  }

  public static double[] softmax(double[] scores) {
    double total = Arrays.stream(scores).map(Math::exp).sum();
    return Arrays.stream(scores).map(score -> Math.exp(score) / total).toArray();
  }
}
