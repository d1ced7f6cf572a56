package io.eknockoff.knockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ThinKnockoffsTest {
  private static final int WIDTH = 24;
  private static final int DRAWN = 100_000;
  private static final Run RUN = Run.seeded(1);

  /** The definition of Gaussian knockoffs, with a group and a column that is not drawn. */
  @ParameterizedTest
  @EnumSource(names = {"MVR", "CONDITIONAL"})
  void swappingAnyUnitWithItsKnockoffKeepsTheCovariance(Construction construction) {
    Features features =
        Simulation.named(Fixtures.columns(16, WIDTH, 0.9, 2))
            .withGroup("g", List.of("x3", "x9", "x10"))
            .withAdjusted(List.of("x1"));
    List<Unit> units = features.tested();
    int[] drawn = Unit.columnsOf(units);
    try (Scope scope = new Scope()) {
      GaussianLaw law = GaussianLaw.shrunk(features.store(), scope, RUN);
      double[][] covariance = law.covariance().apply(Indices.range(WIDTH));
      float[][] x =
          Matrices.floats(
              Matrices.times(Matrices.cholesky(covariance, 0), Matrices.normals(WIDTH, DRAWN, 3)));
      GaussianSampler sampler =
          GaussianSampler.of(law, SMatrix.of(law, units, construction, RUN), units, RUN);
      assertThat(sampler).isInstanceOf(ThinKnockoffs.class);
      Rows rows = Rows.all(new DenseColumns(x));
      float[][] copies = Tensors.floats(sampler.draw(rows, scope));
      for (int a = 0; a < drawn.length; a++) {
        for (int b = 0; b < drawn.length; b++) {
          assertThat(Vectors.dot(copies[a], copies[b]) / DRAWN)
              .isCloseTo(covariance[drawn[a]][drawn[b]], within(0.02));
        }
        for (int j :
            Indices.minus(Indices.range(WIDTH), features.owner(drawn[a]).orElseThrow().columns())) {
          assertThat(Vectors.dot(copies[a], x[j]) / DRAWN)
              .isCloseTo(covariance[drawn[a]][j], within(0.02));
        }
        assertThat(Vectors.dot(copies[a], x[drawn[a]]) / DRAWN).isLessThan(0.95);
      }
      float[][] onGpu =
          Backend.asOnGpu(() -> Tensors.floats(sampler.draw(rows.slice(0, 50), scope)));
      assertThat(onGpu[4][49]).isCloseTo(copies[4][49], within(1e-4f));
    }
  }
}
