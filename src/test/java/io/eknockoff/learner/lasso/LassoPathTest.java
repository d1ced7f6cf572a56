package io.eknockoff.learner.lasso;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.Fixtures;
import io.eknockoff.data.Dataset;
import io.eknockoff.family.Likelihood;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LassoPathTest {
  private static final int[] NONE = {};

  private static LassoPath path(Dataset data, int[] free, int folds) {
    return new LassoPath(
        data.features().store(),
        data.target(),
        free,
        IntStream.range(0, data.rows()).map(i -> i % folds).toArray(),
        Run.seeded(1));
  }

  @Test
  void agreesWithScikitLearn() {
    Dataset data = Fixtures.table("y");
    LinearFit fit = path(data, NONE, 5).crossValidate(100);
    assertThat(fit.penalty())
        .isCloseTo(
            Fixtures.expected("expected", Double.class, "lassoCv", "penalty"),
            withinPercentage(0.02));
    assertThat(fit.dense(15)[0])
        .containsExactly(
            Fixtures.expected("expected", double[].class, "lassoCv", "weights"), within(1e-4));
    List<LinearFit> fits =
        path(data, NONE, 1)
            .at(Fixtures.expected("expected", double[].class, "lassoPath", "penalties"));
    double[][] weights = Fixtures.expected("expected", double[][].class, "lassoPath", "weights");
    for (int i = 0; i < weights.length; i++) {
      assertThat(fits.get(i).dense(15)[0]).containsExactly(weights[i], within(1e-4));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"two", "three"})
  void agreesWithGlmnet(String target) {
    Dataset data = Fixtures.table(target);
    List<LinearFit> fits =
        path(data, NONE, 1).at(Fixtures.expected("glmnet", double[].class, "penalties"));
    double[][][] weights = Fixtures.expected("glmnet", double[][][].class, target);
    for (int i = 0; i < weights.length; i++) {
      for (int k = 0; k < weights[i].length; k++) {
        assertThat(fits.get(i).dense(15)[k]).containsExactly(weights[i][k], within(2e-3));
      }
    }
  }

  @Test
  void choosesTheSameLogisticPenaltyAsGlmnet() {
    Dataset data = Fixtures.table("two");
    assertThat(path(data, NONE, 5).crossValidate(100).penalty())
        .isCloseTo(Fixtures.expected("glmnet", Double.class, "chosen"), withinPercentage(0.02));
  }

  @Property(tries = 30, seed = "3")
  void fitsAndRefitsMeetTheOptimalityConditions(
      @ForAll @IntRange(min = 30, max = 150) int rows,
      @ForAll @IntRange(min = 4, max = 900) int width,
      @ForAll @IntRange(min = 1, max = 3) int classes,
      @ForAll long seed) {
    double[][] x = Fixtures.columns(rows, width, 0.8, seed);
    Dataset numeric = Fixtures.dataset(x, Fixtures.response(x, 1, seed, 2, 0, -1));
    Dataset data =
        classes == 1
            ? numeric
            : classes == 2 ? Fixtures.cut(numeric, 0) : Fixtures.cut(numeric, -1, 1);
    LassoPath path = path(data, new int[] {3}, 5);
    LinearFit fit = path.crossValidate(100);
    assertOptimal(data, fit, j -> false);
    LinearFit refit = path.without(fit, List.of(new int[] {0}), true).get(0);
    // Column 0 is strong, so its refit is optimal among the columns that it may use.
    assertOptimal(
        data,
        refit,
        j ->
            j == 0
                || (j != 3
                    && !ArrayUtils.contains(Indices.union(fit.columns(), refit.columns()), j)));
    if (classes == 1 && fit.columns().length > 4 && rows > 5 * fit.columns().length) {
      double[] sizes = fit.sizes(width);
      int weakest =
          Arrays.stream(fit.columns())
              .filter(j -> j != 3)
              .boxed()
              .min(Comparator.comparingDouble(j -> sizes[j]))
              .orElseThrow();
      assertOptimal(
          data, path.without(fit, List.of(new int[] {weakest}), true).get(0), j -> j == weakest);
    }
  }

  private static void assertOptimal(Dataset data, LinearFit fit, IntPredicate barred) {
    float[][] x = data.features().store().columns();
    Likelihood likelihood = data.target().at(fit.scores(data.features().store()));
    double[][] weights = fit.dense(x.length);
    for (int k = 0; k < weights.length; k++) {
      float[] residual = Vectors.times(likelihood.residual(k), data.target().weights());
      assertThat(Vectors.mean(residual)).isCloseTo(0, within(2e-4));
      for (int j = 0; j < x.length; j++) {
        double gradient = Vectors.dot(x[j], residual) / data.rows();
        if (barred.test(j)) {
          assertThat(weights[k][j]).isZero();
        } else if (j == 3 || weights[k][j] != 0) {
          assertThat(gradient)
              .isCloseTo(j == 3 ? 0 : fit.penalty() * Math.signum(weights[k][j]), within(3e-4));
        } else {
          assertThat(Math.abs(gradient)).isLessThan(fit.penalty() + 3e-4);
        }
      }
    }
  }
}
