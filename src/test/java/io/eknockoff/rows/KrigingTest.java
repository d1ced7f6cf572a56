package io.eknockoff.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.runtime.Indices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KrigingTest {
  private static NearestRows scattered(int rows, int axes, long seed) {
    float[][] at =
        Stream.of(Fixtures.columns(rows, axes, 0, seed))
            .map(Vectors::floats)
            .toArray(float[][]::new);
    return NearestRows.of(at, Indices.range(rows));
  }

  private static double[] noise(int rows, long seed) {
    return Fixtures.columns(rows, 1, 0, ~seed)[0];
  }

  /** The noise, given the covariance by Commons Math's Cholesky factor. */
  private static float[] correlated(NearestRows rows, Kriging.Covariance law, double[] noise) {
    RealMatrix joint = MatrixUtils.createRealIdentityMatrix(noise.length);
    for (int a = 0; a < noise.length; a++) {
      for (int b = 0; b < noise.length; b++) {
        if (a != b) {
          joint.setEntry(a, b, (1 - law.nugget()) * Math.exp(-rows.distance(a, b) / law.range()));
        }
      }
    }
    return Vectors.floats(new CholeskyDecomposition(joint).getL().operate(noise));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void theNeighboursAreTheClosestEarlierRows(long seed) {
    float[][] at = scattered(150, (int) seed, seed).coordinates();
    int[] order = Indices.shuffled(150, new SplittableRandom(seed));
    NearestRows nearest = NearestRows.of(at, order);

    for (int place = 0; place < order.length; place++) {
      int row = order[place];
      assertThat(nearest.earlier()[row])
          .containsExactly(
              Arrays.stream(order, 0, place)
                  .boxed()
                  .sorted(Comparator.comparingDouble(other -> nearest.distance(row, other)))
                  .limit(10)
                  .toArray(Integer[]::new));
    }
  }

  @Test
  void aTallTableStillHasOnlyEarlierNeighbours() {
    int[][] earlier = scattered(9000, 2, 1).earlier();

    assertThat(IntStream.range(0, 9000))
        .allMatch(row -> Arrays.stream(earlier[row]).allMatch(other -> other < row));
    // Eight cells, whose first ten rows each have fewer.
    assertThat(Stream.of(earlier).filter(some -> some.length < 10)).hasSize(80);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void whiteningIsExactWhereAllEarlierRowsAreNeighbours(long seed) {
    NearestRows rows = scattered(11, 2, seed);
    Kriging.Covariance law = new Kriging.Covariance(0.5 * seed, 0.1 * seed);
    double[] noise = noise(11, seed);

    assertThat(new Kriging(rows, law).whiten(correlated(rows, law, noise)))
        .containsExactly(Vectors.floats(noise), within(1e-5f));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aFittedWhiteningRemovesTheAgreementOfCloseRows(long seed) {
    NearestRows rows = scattered(500, 2, seed);
    double[] noise = noise(500, seed);
    float[] values = correlated(rows, new Kriging.Covariance(0.5, 0.1), noise);
    float[] white = new Kriging(rows, Kriging.fit(rows, values)).whiten(values);

    assertThat(rows.agreement(values)).isGreaterThan(6);
    assertThat(rows.agreement(white)).isCloseTo(0, within(3.0));
    assertThat(new PearsonsCorrelation().correlation(Vectors.doubles(white), noise))
        .isGreaterThan(0.97);
  }

  @Test
  void agreementIsStandardNormalForIndependentValuesOfUnevenSpread() {
    NearestRows rows = scattered(400, 2, 1);
    double[] z = new double[1000];
    for (int seed = 0; seed < z.length; seed++) {
      double[] values = noise(400, seed);
      Arrays.setAll(values, i -> values[i] * Math.exp(rows.coordinates()[0][i] / 2));
      z[seed] = rows.agreement(Vectors.floats(values));
    }

    // Three standard errors each.
    assertThat(StatUtils.mean(z)).isCloseTo(0, within(0.095));
    assertThat(StatUtils.variance(z)).isCloseTo(1, within(0.135));
  }
}
