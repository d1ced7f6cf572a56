package io.eknockoff.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Span;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.api.Test;

/** The shortcuts of a tall table against least squares on its rows. */
class TallColumnsTest {
  private static final int ROWS = 20_000;
  private static final ColumnStore CHAIN =
      Simulation.named(Fixtures.columns(ROWS, 30, 0.9, 1)).store();

  private static OLSMultipleLinearRegression leastSquares(int column, int... on) {
    OLSMultipleLinearRegression fit = new OLSMultipleLinearRegression();
    fit.newSampleData(
        Vectors.doubles(CHAIN.column(column)),
        Matrices.of(ROWS, on.length, (i, a) -> CHAIN.column(on[a])[i]));
    return fit;
  }

  @Test
  void knownProductsGiveAChainsTwoNeighbours() {
    ColumnStore x = TallColumns.of(CHAIN, Gram.of(List.of(CHAIN.columns())));
    assertThat(x.gram()).isPresent();
    Neighbours.Linear line =
        new Neighbours(x, 0.01)
            .linear(List.of(new Neighbours.Request(7, new int[] {7, 8})), Run.seeded(1))
            .get(0);
    assertThat(line.columns()).containsExactly(6, 9);
    assertThat(line.weights())
        .containsExactly(leastSquares(7, 6, 9).estimateRegressionParameters(), within(1e-5));
    assertThat(x.closest(new int[] {7}).get(0).largest(3, 0)).containsExactlyInAnyOrder(6, 7, 8);
  }

  @Test
  void aSpanOfSeveralStretchesLeavesTheResiduals() {
    float[][] vectors = CHAIN.columns(new int[] {6, 9});
    double[][] inverse = Matrices.invertLower(Matrices.cholesky(Gram.precise(List.of(vectors)), 0));
    float[] squares = new float[ROWS];
    try (Scope scope = new Scope()) {
      Span span =
          new Span(
              inverse, vectors, one -> Vectors.axpy(1, Vectors.times(one, one), squares), scope);
      float[] left = span.less(new float[][] {CHAIN.column(7)}, 0, same -> same)[0];
      assertThat(Vectors.doubles(left))
          .containsExactly(leastSquares(7, 6, 9).estimateResiduals(), within(1e-4));
    }
    assertThat(Vectors.mean(squares) * ROWS).isCloseTo(2, within(1e-4));
  }
}
