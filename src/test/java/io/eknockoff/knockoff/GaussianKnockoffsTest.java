package io.eknockoff.knockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.benchmarks.Gaussians;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GaussianKnockoffsTest {
  private static final Run RUN = Run.seeded(4);

  static double[][] autoregressive(int size, double rho) {
    double[][] covariance = new double[size][size];
    for (int j = 0; j < size; j++) {
      for (int k = 0; k < size; k++) {
        covariance[j][k] = Math.pow(rho, Math.abs(j - k));
      }
    }
    return covariance;
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 120})
  void theShrunkPrecisionMatchesScikitLearnAlsoWhenWide(int rows) {
    try (Scope scope = new Scope()) {
      double[][] actual =
          GaussianLaw.shrunk(
                  Fixtures.table("y").features().take(Indices.range(rows)).store(), scope, RUN)
              .rows(new int[] {0, 7});
      double[][] expected = Fixtures.expected("expected", double[][].class, "precision", "" + rows);
      assertThat(actual[0]).containsExactly(expected[0], within(1e-5));
      assertThat(actual[1]).containsExactly(expected[1], within(1e-5));
    }
  }

  @Test
  void theJointMomentsAreThoseOfAKnockoffAlsoForAGroup() {
    int n = 60_000;
    double[][] x = Fixtures.columns(n, 6, 0.6, 5);
    Features features = Simulation.named(x).withGroup("pair", List.of("x3", "x4"));
    double[][] sigma = autoregressive(6, 0.6);
    try (Scope scope = new Scope()) {
      GaussianLaw law = GaussianLaw.known(sigma, features.columns(), scope, RUN);
      SMatrix separation = SMatrix.of(law, features.units(), Construction.CONDITIONAL, RUN);
      Rows rows = Rows.of(Dataset.of(features, Target.numeric("y", x[0])), Indices.range(n));
      Replacer sampler = GaussianKnockoffs.of(law, separation, features.units(), RUN);
      float[][] copies = Tensors.floats(sampler.draw(rows, scope));
      double[][] cross = Matrices.scaled(sigma, 1);
      for (Unit unit : features.units()) {
        assertThat(separation.of(unit)[0][0]).isGreaterThan(0.3);
        for (int a = 0; a < unit.columns().length; a++) {
          for (int b = 0; b < unit.columns().length; b++) {
            cross[unit.columns()[a]][unit.columns()[b]] -= separation.of(unit)[a][b];
          }
        }
      }
      for (int j = 0; j < 6; j++) {
        assertThat(Vectors.mean(copies[j])).isCloseTo(0, within(0.02));
        for (int k = 0; k < 6; k++) {
          double units = features.columns().get(j).scale() * features.columns().get(k).scale() / n;
          assertThat(Vectors.dot(copies[j], copies[k]) * units)
              .isCloseTo(sigma[j][k], within(0.02));
          assertThat(Vectors.dot(copies[j], features.store().column(k)) * units)
              .isCloseTo(cross[j][k], within(0.02));
        }
      }
      assertThat(Tensors.floats(sampler.draw(rows.slice(100, 3), scope))[4])
          .containsExactly(Arrays.copyOfRange(copies[4], 100, 103), within(1e-5f));
    }
  }

  @Test
  void thePapersDesignHasThePapersInverseCovariance() {
    double[][] sigma = Gaussians.paperCovariance(5);
    double[][] x = Simulation.paper(50_000, 5, 2, true, 1).columns();
    for (int j = 0; j < 5; j++) {
      assertThat(Matrices.invert(sigma)[j])
          .containsExactly(autoregressive(5, 0.5)[j], within(1e-12));
      for (int k = 0; k < 5; k++) {
        assertThat(Vectors.dot(x[j], x[k]) / 50_000).isCloseTo(sigma[j][k], within(0.04));
      }
    }
  }
}
