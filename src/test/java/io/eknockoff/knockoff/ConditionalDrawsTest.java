package io.eknockoff.knockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionalDrawsTest {
  private static final int ROWS = 4000;

  /** The draws of the last unit, in the user's units: [draw * columns + column][row]. */
  private static double[][] draws(Features features) {
    Unit unit = features.units().get(features.units().size() - 1);
    try (Scope scope = new Scope()) {
      List<NodewiseFit> models =
          NodewiseFit.fit(
              features.store(),
              Arrays.stream(unit.columns())
                  .mapToObj(j -> new Neighbours.Request(j, unit.columns()))
                  .toList(),
              0,
              Run.seeded(1));
      Rows rows =
          Rows.of(Dataset.of(features, Target.numeric("y", new double[ROWS])), Indices.range(ROWS));
      float[][] drawn =
          Tensors.floats(
              new ConditionalDraws(
                      List.of(unit),
                      List.of(
                          ColumnSampler.chain(
                              features.columns(), features.store(), unit.columns(), models)),
                      8,
                      1)
                  .draw(rows, scope));
      return IntStream.range(0, drawn.length)
          .mapToObj(
              r ->
                  features
                      .columns()
                      .get(unit.columns()[r % unit.columns().length])
                      .restore(drawn[r]))
          .toArray(double[][]::new);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"normal", "skewed", "binary", "genotype", "count"})
  void drawsAreOfTheColumnsKindAndKeepItsLawBesideItsNeighbour(String kind) {
    double[][] x = Fixtures.columns(ROWS, 2, 0.7, 1);
    x[1] =
        Arrays.stream(x[1])
            .map(
                z ->
                    switch (kind) {
                      case "skewed" -> Math.exp(z / 2);
                      case "binary" -> z > 1 ? 5 : 2;
                      case "genotype" -> z > 1 ? 2 : z > 0 ? 1 : 0;
                      case "count" -> Math.floor(3 * Math.exp(z / 2));
                      default -> z;
                    })
            .toArray();
    double[][] drawn = draws(Simulation.named(x));
    double spread = Simulation.named(x).columns().get(1).scale();
    for (DoubleBinaryOperator moment :
        List.<DoubleBinaryOperator>of(
            (a, b) -> b,
            (a, b) -> a * b,
            (a, b) -> Math.abs(b - x[1][0]),
            (a, b) -> a > 1 ? b : 0)) {
      double actual =
          Stream.of(drawn)
              .flatMapToDouble(
                  draw ->
                      IntStream.range(0, ROWS)
                          .mapToDouble(i -> moment.applyAsDouble(x[0][i], draw[i])))
              .average()
              .orElseThrow();
      assertThat(actual)
          .isCloseTo(
              IntStream.range(0, ROWS)
                  .mapToDouble(i -> moment.applyAsDouble(x[0][i], x[1][i]))
                  .average()
                  .orElseThrow(),
              within(0.03 * spread));
    }
    DoubleSummaryStatistics range = Arrays.stream(x[1]).summaryStatistics();
    boolean whole = !kind.equals("normal") && !kind.equals("skewed");
    assertThat(
            Stream.of(drawn)
                .flatMapToDouble(Arrays::stream)
                .allMatch(
                    v ->
                        v >= range.getMin() - 1e-5
                            && v <= range.getMax() + 1e-5
                            && (!whole || v == Math.rint(v))
                            && (!kind.equals("binary") || v == 2 || v == 5)))
        .isTrue();
  }

  @Test
  void aCategoryIsDrawnAsExactlyOneLevel() {
    double[][] x = Fixtures.columns(ROWS, 2, 0.7, 2);
    List<String> labels =
        Arrays.stream(x[1]).mapToObj(z -> z > 1 ? "a" : z > 0 ? "b" : "c").toList();
    double[][] drawn =
        draws(Features.builder().numeric("x", x[0]).categorical("kind", labels).build());
    assertThat(IntStream.range(0, ROWS).allMatch(i -> drawn[3][i] + drawn[4][i] + drawn[5][i] == 1))
        .isTrue();
    double share =
        IntStream.range(0, 8)
            .mapToDouble(d -> Arrays.stream(drawn[3 * d + 1]).average().orElseThrow())
            .average()
            .orElseThrow();
    assertThat(share).isCloseTo(0.3413, within(0.025));
  }
}
