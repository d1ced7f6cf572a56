package io.eknockoff.family;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.RowsTable;
import io.eknockoff.data.Target;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.ndarray.INDArray;

class FamiliesTest {
  private static final ColumnStore X = RowsTable.features().store();

  private static Target tuned(String name) {
    Target target = RowsTable.target(name);
    float[] scores =
        name.equals("count") ? Vectors.floats(RowsTable.expected(name, "scores")) : scores(name);
    return target.with(
        ((Scored) target.family()).tuned(scores, target.weights(), 7), target.design());
  }

  private static float[] scores(String name) {
    return Vectors.combine(RowsTable.expected(name, "slopes"), List.of(X.columns()));
  }

  private static LinearFit unpenalised(Target target) {
    List<LinearFit> fits = new ArrayList<>();
    new LassoPath(X, target, new int[0], new int[X.rows()], Run.seeded(1))
        .along(12, 1e-6, fits::add);
    return fits.get(fits.size() - 1);
  }

  private static double loss(Target target, float[][] scores) {
    return IntStream.range(0, target.rows()).mapToDouble(target.at(scores)::loss).sum();
  }

  @ParameterizedTest
  @ValueSource(strings = {"days", "count", "grade"})
  void withoutAPenaltyTheFitIsThatOfR(String name) {
    assertThat(unpenalised(tuned(name)).dense(6)[0])
        .containsExactly(RowsTable.expected(name, "slopes"), within(2e-3));
  }

  @Test
  void coxTakesTiesAndWeightsAsEfronDoes() {
    Target days = tuned("days");
    float[][] scores = {scores("days")};
    assertThat(Arrays.copyOf(Vectors.doubles(days.at(scores).residual(0)), 20))
        .containsExactly(RowsTable.expected("days", "residuals"), within(1e-4));
    assertThat(loss(days, days.constant()) - loss(days, scores))
        .isCloseTo(RowsTable.number("days", "gain"), within(1e-3));
    assertThat(unpenalised(days.withWeights(RowsTable.column("weight"))).dense(6)[0])
        .containsExactly(RowsTable.expected("days", "weightedSlopes"), within(2e-3));
  }

  @Test
  void theDispersionIsTheMomentEstimate() {
    assertThat(((Counts) tuned("count").family()).dispersion())
        .isCloseTo(RowsTable.number("count", "dispersion"), withinPercentage(0.5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"count", "grade"})
  void theLossIsHalfTheDeviance(String name) {
    Target target = tuned(name);
    assertThat(loss(target, unpenalised(target).scores(X)))
        .isCloseTo(RowsTable.number(name, "loss"), withinPercentage(0.1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"days", "count", "grade"})
  void theLossOnTensorsIsTheLikelihoods(String name) {
    float[] scores = scores(name);
    Target given = RowsTable.target(name);
    Family family = ((Scored) given.family()).tuned(scores, given.weights(), 7);
    Likelihood likelihood = given.with(family, given.design()).at(new float[][] {scores});
    try (Scope scope = new Scope()) {
      INDArray observed = scope.of(Matrices.floats(family.observed(given.values())));
      assertThat(Tensors.doubles(family.losses(scope.of(scores, scores), observed))[1])
          .containsExactly(
              IntStream.range(0, scores.length).mapToDouble(likelihood::loss).toArray(),
              within(1e-3));
    }
  }

  @Property(tries = 30, seed = "1")
  void theResidualIsTheSlopeOfTheWholeLoss(
      @ForAll @IntRange(max = 2) int kind,
      @ForAll @IntRange(max = 479) int row,
      @ForAll long seed) {
    Target target = tuned(List.of("days", "count", "grade").get(kind));
    float[] scores = Vectors.floats(Matrices.normals(1, target.rows(), seed)[0]);
    double residual = target.at(new float[][] {scores}).residual(0)[row];
    scores[row] += 0.05f;
    double above = loss(target, new float[][] {scores});
    scores[row] -= 0.1f;
    assertThat((loss(target, new float[][] {scores}) - above) / 0.1)
        .isCloseTo(residual, within(0.01 * (1 + Math.abs(residual))));
  }

  @Property(tries = 20, seed = "2")
  void coxsInformationHasItsTransposeAndItsInverse(@ForAll long seed) {
    Target days = tuned("days");
    float[][] draws = Matrices.floats(Matrices.normals(3, days.rows(), seed));
    Information information = days.at(new float[][] {draws[0]}).information().orElseThrow();
    assertThat(Vectors.dot(information.weigh(draws[1]), draws[2]))
        .isCloseTo(Vectors.dot(draws[1], information.back(draws[2])), within(1e-3));
    float[] gradient = Vectors.centre(draws[1]);
    assertThat(information.back(information.weigh(information.solve(gradient))))
        .containsExactly(gradient, within(1e-3f));
  }
}
