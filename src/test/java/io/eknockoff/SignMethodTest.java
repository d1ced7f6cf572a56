package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.benchmarks.Gaussians;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.knockoff.GaussianLaw;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.OwnModel;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SignMethodTest {
  private static final EKnockoff SIGN = EKnockoff.withDefaults().with(Method.SIGN);
  private static final ErrorRate FWER = ErrorRate.kFwer(1, 0.01);

  @Test
  void errorRatesHoldOnAverageAndSignalsAreFound() {
    List<Outcomes> outcomes =
        Stream.of(ErrorRate.kFwer(2, 0.1), ErrorRate.fdp(0.2, 0.2), ErrorRate.fdr(0.2))
            .map(Outcomes::new)
            .toList();
    for (int seed = 0; seed < 60; seed++) {
      Planted planted = Simulation.paper(600, 60, 10, false, seed).planted();
      Evidence evidence =
          SIGN.withSeed(seed).withCovariance(Gaussians.paperCovariance(60)).analyze(planted.data());
      outcomes.forEach(outcome -> outcome.add(evidence, planted));
    }
    assertThat(outcomes).allMatch(Outcomes::holds).allMatch(outcome -> outcome.power() > 0.7);
  }

  @Test
  void nothingFittedSeesAHeldOutResponse() {
    Dataset data = Fixtures.linear(100, 3, 1, 1);
    List<double[]> seen = new ArrayList<>();
    Learner spy =
        OwnModel.fittedBy(
            (inputs, targets) -> {
              seen.add(targets.toDoubleVector());
              return rows -> rows.sum(1);
            });
    Evidence evidence = SIGN.with(spy).withTrainShare(0.3).analyze(data);
    assertThat(seen)
        .containsExactly(
            data.target().take(Split.of(data.target(), 0.3, Run.seeded(1)).train()).values());
    assertThat(seen.get(0)).hasSize(30);
    assertThat(evidence.provenance())
        .containsEntry("held-out rows", "70")
        .containsEntry("seed", "1")
        .containsEntry("backend", "cpu")
        .containsKey("version");
  }

  @Test
  void aZeroWeightIsATieAndNotAnExtremeStatistic() {
    Evidence evidence = SIGN.analyze(Fixtures.linear(200, 300, 2, -3));
    assertThat(evidence.features())
        .filteredOn(feature -> feature.role() == FeatureEvidence.Role.UNUSED)
        .hasSizeGreaterThan(200)
        .allMatch(feature -> feature.statistic() == 0 && feature.pValue().orElseThrow() == 1);
    assertThat(evidence.select(FWER).names()).containsExactly("x1");
    assertThat(evidence.feature("x1").statistic()).isPositive();
    assertThat(evidence.feature("x1").direction()).isEqualTo(-1);
  }

  @Test
  void anEmptySelectionSaysWhy() {
    Evidence five = SIGN.analyze(Fixtures.linear(400, 7, 3, 5, 5, 5, 5, 5));
    assertThat(five.select(ErrorRate.fdr(0.1)).warnings())
        .anyMatch(note -> note.contains("fewer than 10") && note.contains("k-FWER"));
    assertThat(five.select(FWER).names()).hasSize(5);
    assertThat(
            SIGN.withTrainShare(0.9)
                .analyze(Fixtures.linear(80, 100, 3, 9))
                .select(ErrorRate.kFwer(2, 0.1))
                .warnings())
        .anyMatch(note -> note.contains("no p-value can be small enough"));
  }

  @Test
  void badCovariancesAreRefusedWithTheReason() {
    assertThatThrownBy(
            () ->
                SIGN.withCovariance(new double[][] {{1, .9, .9}, {.9, 1, -.9}, {.9, -.9, 1}})
                    .analyze(Fixtures.linear(50, 3, 1, 1)))
        .hasMessageContaining("not positive definite");
    assertThatThrownBy(
            () ->
                SIGN.withCovariance(new double[][] {{1, .2}, {.7, 1}})
                    .analyze(Fixtures.linear(50, 2, 1, 1)))
        .hasMessageContaining("not symmetric");
    assertThatThrownBy(
            () -> SIGN.withCovariance(new double[][] {{1}}).analyze(Fixtures.linear(50, 2, 1, 1)))
        .hasMessageContaining("2 x 2");
    assertThatThrownBy(
            () ->
                GaussianLaw.requireDense(
                    50_000, new Run(1, 1, 1L << 34, (stage, done, total) -> {})))
        .hasMessageContainingAll("100.0 GB", "loss");
  }

  @Test
  void aNearlySingularCovarianceWorks() {
    double[][] x = Fixtures.columns(600, 500, 0.999, 4);
    double[][] sigma =
        IntStream.range(0, 500)
            .mapToObj(
                j ->
                    IntStream.range(0, 500)
                        .mapToDouble(k -> Math.pow(0.999, Math.abs(j - k)))
                        .toArray())
            .toArray(double[][]::new);
    Evidence evidence =
        SIGN.withCovariance(sigma)
            .withGroupsAbove(1)
            .analyze(Fixtures.dataset(x, Fixtures.response(x, 0.01, 4, 1)));
    assertThat(evidence.select(FWER).names()).containsExactly("x1");
  }

  @Test
  void theCallersKnockoffsAreUsedAndLeftUnchanged() {
    double[][] x = Fixtures.columns(300, 3, 0, 5);
    double[][] copies =
        Matrices.transpose(new double[][] {x[0], Fixtures.columns(300, 1, 0, 6)[0], x[2]});
    double[][] before = Matrices.scaled(copies, 1);
    Evidence evidence =
        SIGN.withKnockoffs(copies).analyze(Fixtures.dataset(x, Fixtures.response(x, 1, 5, 2, 2)));
    assertThat(evidence.select(FWER).names()).containsExactly("x2");
    assertThat(evidence.feature("x1").statistic()).isZero();
    assertThat(copies).isDeepEqualTo(before);
  }

  @Test
  void aColumnThatIsConstantInTheTrainingRowsGetsPValueOneAndANote() {
    double[][] x = Fixtures.columns(100, 3, 0, 7);
    double[] y = Fixtures.response(x, 1, 7, 2);
    x[2] = new double[100];
    x[2][Split.of(Target.numeric("y", y), 0.5, Run.seeded(1)).test()[0]] = 1;
    Evidence evidence = SIGN.analyze(Fixtures.dataset(x, y));
    assertThat(evidence.feature("x3").pValue()).hasValue(1);
    assertThat(evidence.warnings())
        .anyMatch(note -> note.contains("training rows") && note.contains("x3"));
  }
}
