package io.eknockoff.regression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.control.Tails;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CurvePartsTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void ranksOrderAnyValues(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    float[] x =
        Vectors.floats(
            random
                .doubles(1 + random.nextInt(300))
                .map(u -> Math.rint(20 * Math.tan(3 * u)) / 7)
                .toArray());
    float[] sorted = x.clone();
    Arrays.sort(sorted);
    float[] uniform = new RankColumns(new DenseColumns(new float[][] {x})).uniform(0);
    double[] ranks =
        new NaturalRanking()
            .rank(Arrays.stream(Vectors.doubles(x)).map(value -> value + 0.0).toArray());

    assertThat(Indices.take(x, RankColumns.order(x))).containsExactly(sorted, within(1e-30f));
    for (int i = 0; i < x.length; i++) {
      assertThat((double) uniform[i]).isCloseTo((2 * ranks[i] - 1) / x.length - 1, within(0.005));
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void hubersFitSolvesItsEquations(long seed) {
    double[][] x = Fixtures.columns(500, 1, 0, seed);
    double[] y = Fixtures.response(x, 1, seed, 3);
    IntStream.range(0, 10).forEach(i -> y[i] += 500);
    Huber fit = Huber.fit(List.of(Vectors.ones(500), Vectors.floats(x[0])), y);
    SimpleRegression line = new SimpleRegression();
    IntStream.range(0, 500).forEach(i -> line.addData(x[0][i], fit.values()[i]));

    assertThat(fit.clipped()).contains(Indices.range(10)).hasSizeLessThan(25);
    assertThat(line.getSlope()).isCloseTo(3, within(0.15));
    // Least squares on the new values leaves each clipped row exactly at the bound.
    for (int i : fit.clipped()) {
      assertThat(Math.abs(fit.values()[i] - line.predict(x[0][i])))
          .isCloseTo(fit.bound(), within(0.02));
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void aScanFindsAStepExactly(long seed) {
    float[] x = Vectors.floats(Fixtures.columns(200, 1, 0, seed)[0]);
    float[] step = Ramp.step(0, x[7] / 2, true).values(x);
    RampScan.Found found =
        new RampScan(0, x)
            .best(Vectors.ones(200), Vectors.centre(step.clone()), 0.01, false)
            .orElseThrow();
    double share = Vectors.mean(step);

    assertThat(found.gain()).isCloseTo(200 * share * (1 - share), within(1e-3));
    assertThat(found.ramp().values(x)).containsExactly(Vectors.centre(step), within(1e-3f));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void aStandInThatWasTakenFirstIsLetGo(long seed) {
    double[][] x = Fixtures.columns(500, 3, 0, seed);
    double[] y = Fixtures.response(x, 0.1, seed, 1, 1);
    Arrays.setAll(x[2], i -> x[0][i] + x[1][i] + 0.5 * x[2][i]);
    ForwardSelection choice =
        new ForwardSelection(Stream.of(x[0], x[1], x[2], y).map(Vectors::floats).toList(), 0);

    assertThat(choice.grow(500, 20, 0, 3)).startsWith(2).hasSize(3);
    assertThat(choice.prune(0, 500, 20)).containsExactlyInAnyOrder(0, 1);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void cellsHoldEachRowOnceAndNeverCutBetweenEqualValues(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    float[][] x = Matrices.floats(Matrices.of(2, 900, (j, i) -> random.nextInt(4)));
    float[] residual = Vectors.floats(Fixtures.columns(900, 1, 0, seed)[0]);
    List<float[]> cells = Cells.of(new DenseColumns(x), residual, new int[] {0, 1}, new int[0]);

    assertThat(cells).hasSize(16);
    assertThat(Vectors.combine(Vectors.doubles(Vectors.ones(16)), cells)).containsOnly(1);
    for (float[] cell : cells) {
      assertThat(
              Arrays.stream(Indices.where(900, i -> cell[i] == 1))
                  .mapToDouble(i -> 4 * x[0][i] + x[1][i])
                  .distinct())
          .hasSize(1);
    }
  }

  @Test
  void theTailsAreThoseOfTheTables() {
    // Chi-squared on 3 degrees passes 7.8147 with chance 0.05.
    assertThat(Tails.bestOf(2 * Tails.upper(Math.sqrt(7.8147)), 3)).isCloseTo(0.05, within(1e-5));
    // So does a sum of three independent squares; that of three equal ones is 3 times one square.
    double[][] apart = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double[][] equal = {{1, -1, 1}, {-1, 1, -1}, {1, -1, 1}};
    assertThat(Tails.sumOfSquares(7.8147, apart)).isCloseTo(0.05, within(1e-5));
    assertThat(Tails.sumOfSquares(3 * 3.8415, equal)).isCloseTo(0.05, within(1e-5));
    assertThat(Tails.simes(new double[] {0.03, 0.02}, new double[] {0.8, 0.2}))
        .isCloseTo(0.03, within(1e-12));
    assertThat(Tails.simes(new double[] {0.5, 0.02}, new double[] {0.8, 0.2}))
        .isCloseTo(0.1, within(1e-12));
  }
}
