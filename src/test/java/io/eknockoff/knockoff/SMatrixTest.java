package io.eknockoff.knockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.Fixtures;
import io.eknockoff.data.Features;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SMatrixTest {
  private static final Run RUN = Run.seeded(1);

  /** Columns whose scale is exactly 1, so that a covariance is taken as given. */
  private static Features unitScale(int width) {
    return Features.of(
        new double[][] {
          DoubleStream.generate(() -> 1).limit(width).toArray(),
          DoubleStream.generate(() -> -1).limit(width).toArray()
        });
  }

  private static double[][] solve(double[][] sigma, Features features, Construction construction) {
    try (Scope scope = new Scope()) {
      SMatrix separation =
          SMatrix.of(
              GaussianLaw.known(sigma, features.columns(), scope, RUN),
              features.units(),
              construction,
              RUN);
      return separation.times(features.units(), Matrices.identity(sigma.length));
    }
  }

  private static double[] diagonal(double[][] matrix) {
    return IntStream.range(0, matrix.length).mapToDouble(j -> matrix[j][j]).toArray();
  }

  private static double[][] inverseGap(double[][] sigma, double[][] s) {
    double[][] gap = Matrices.scaled(sigma, 2);
    IntStream.range(0, gap.length).forEach(j -> Vectors.axpy(-1, s[j], gap[j]));
    return Cholesky.invert(gap);
  }

  @Test
  void smallCasesHaveTheirKnownSolutions() {
    double[][] sigma = GaussianKnockoffsTest.autoregressive(4, 0.5);
    assertThat(diagonal(solve(sigma, unitScale(4), Construction.EQUICORRELATED)))
        .containsExactly(new double[] {.75, .75, .75, .75}, within(0.008));
    assertThat(diagonal(solve(sigma, unitScale(4), Construction.MAX_ENTROPY)))
        .containsExactly(new double[] {.657853, .471849, .471849, .657853}, within(1e-4));
    assertThat(diagonal(solve(sigma, unitScale(4), Construction.MVR)))
        .containsExactly(new double[] {.594527, .430766, .430766, .594527}, within(1e-4));
    double[][] grouped =
        solve(
            sigma,
            unitScale(4).withGroup("a", List.of("x1", "x2")).withGroup("b", List.of("x3", "x4")),
            Construction.MAX_ENTROPY);
    assertThat(grouped[0]).containsExactly(new double[] {.908494, .316987, 0, 0}, within(1e-3));
    assertThat(grouped[1][1]).isCloseTo(.633975, within(1e-3));
    assertThat(
            Arrays.stream(
                    diagonal(
                        solve(
                            GaussianKnockoffsTest.autoregressive(6, 0.5),
                            unitScale(6),
                            Construction.SDP)))
                .sum())
        .isCloseTo(Fixtures.expected("expected", Double.class, "sdpSum"), withinPercentage(2));
  }

  @Property(tries = 15, seed = "1")
  void everyConstructionMeetsItsOptimalityCondition(
      @ForAll @IntRange(min = 2, max = 25) int p, @ForAll long seed) {
    float[][] x = Simulation.named(Fixtures.columns(3 * p + 5, p, 0.6, seed)).store().columns();
    double[][] sigma = Matrices.scaled(Gram.of(Arrays.asList(x)), 1.0 / x[0].length);
    double[][] entropy = solve(sigma, unitScale(p), Construction.MAX_ENTROPY);
    double[][] variance = solve(sigma, unitScale(p), Construction.MVR);
    double[][] ofEntropy = inverseGap(sigma, entropy);
    double[][] ofVariance = inverseGap(sigma, variance);
    for (int j = 0; j < p; j++) {
      assertThat(entropy[j][j] * ofEntropy[j][j]).isCloseTo(1, within(2e-3));
      assertThat(variance[j][j] * Math.sqrt(Vectors.dot(ofVariance[j], ofVariance[j])))
          .isCloseTo(1, within(2e-3));
    }
    double least =
        Arrays.stream(
                new EigenDecomposition(MatrixUtils.createRealMatrix(sigma)).getRealEigenvalues())
            .min()
            .orElseThrow();
    assertThat(solve(sigma, unitScale(p), Construction.EQUICORRELATED)[0][0])
        .isCloseTo(Math.min(1, 2 * least), withinPercentage(1.1));
    // Any positive Y bounds the SDP from above by 2 tr(Sigma Y) + sum max(0, 1 - Y_jj); near the
    // optimum the bound is tight.
    double[][] best = new double[p][p];
    List<double[][]> blocks = SMatrixSolver.solve(sigma, Indices.range(p + 1), Construction.SDP, 0);
    IntStream.range(0, p).forEach(j -> best[j][j] = blocks.get(j)[0][0]);
    double[][] dual = inverseGap(sigma, best);
    double bound =
        Arrays.stream(diagonal(dual))
            .map(
                own ->
                    IntStream.range(0, p)
                        .mapToDouble(
                            j ->
                                2 * Vectors.dot(sigma[j], dual[j]) / own
                                    + Math.max(0, 1 - dual[j][j] / own))
                        .sum())
            .min()
            .orElseThrow();
    assertThat(Arrays.stream(diagonal(best)).sum()).isBetween(0.93 * Math.min(p, bound), bound);
  }

  @Test
  void theBlockApproximationIsFeasibleAndNearTheOptimum() {
    double[][] sigma = GaussianKnockoffsTest.autoregressive(700, 0.5);
    double[][] s = solve(sigma, unitScale(700), Construction.MVR);
    assertThat(inverseGap(sigma, s)[0][0]).isPositive();
    assertThat(s[400][400])
        .isCloseTo(
            solve(GaussianKnockoffsTest.autoregressive(41, 0.5), unitScale(41), Construction.MVR)[
                20][20],
            withinPercentage(5));
  }

  @Test
  void theSparsePrecisionRecoversAChain() {
    try (Scope scope = new Scope()) {
      double[] row =
          GaussianLaw.sparse(
                  Simulation.named(Fixtures.columns(4000, 30, 0.5, 1)).store(), scope, RUN)
              .rows(new int[] {10})[0];
      assertThat(row)
          .containsExactly(
              IntStream.range(0, 30)
                  .mapToDouble(j -> j == 10 ? 5 / 3.0 : Math.abs(j - 10) == 1 ? -2 / 3.0 : 0)
                  .toArray(),
              within(0.1));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 41, 200})
  void fixedKnockoffsKeepTheColumnSumsAndBothGramIdentities(int rows) {
    Features features =
        Simulation.named(
            Stream.of(Fixtures.columns(rows, 20, 0.4, 2))
                .map(column -> Arrays.stream(column).map(v -> v + 5).toArray())
                .toArray(double[][]::new));
    FixedKnockoffs knockoffs =
        new FixedKnockoffs(
            features.store(),
            features.units(),
            Construction.MVR,
            () -> new InputException("dependent"),
            RUN);
    float[][] x = knockoffs.table().columns();
    float[][] copies = knockoffs.draw(RUN);
    int n = x[0].length;
    assertThat(n).isEqualTo(rows > 40 ? rows : 42);
    for (int j = 0; j < 20; j++) {
      assertThat(Vectors.mean(copies[j])).isCloseTo(0, within(1e-4));
      assertThat(Vectors.dot(x[j], copies[j]) / n).isLessThan(0.995);
      for (int k = 0; k < 20; k++) {
        assertThat(Vectors.dot(copies[j], copies[k]) / n)
            .isCloseTo(Vectors.dot(x[j], x[k]) / n, within(1e-3));
        assertThat(j == k ? 0 : Vectors.dot(Vectors.minus(copies[j], x[j]), x[k]) / n)
            .isCloseTo(0, within(1e-3));
      }
    }
  }
}
