package io.eknockoff.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Fixtures;
import io.eknockoff.data.Dataset;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.LinearPredictor;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Run;
import io.eknockoff.selfcheck.PathChecks;
import io.eknockoff.selfcheck.PlainLoop;
import io.eknockoff.store.Column;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.ops.transforms.Transforms;

class ReplacementTest {
  @Property(tries = 25, seed = "5")
  void everyPathEqualsThePlainLoopInBlocksOfAnySize(
      @ForAll @IntRange(min = 2, max = 70) int rows,
      @ForAll @IntRange(min = 1, max = 3) int outputs,
      @ForAll @LongRange(min = 100, max = 900_000) long memory) {
    PathChecks.all(rows, outputs, new Run(1, 2, memory, (stage, done, total) -> {}))
        .forEach((name, check) -> assertThat(check.getAsDouble()).as(name).isLessThan(1));
  }

  @Test
  void thePlainLoopNoticesAWrongModel() {
    Dataset data = Fixtures.linear(50, 2, 1, 1);
    Column y = data.target().scaling();
    Predictor line =
        new LinearPredictor(
            new LinearFit(new int[] {0}, new double[][] {{1}}, new double[1], 0),
            2,
            Output.of(data.target()));
    assertThat(
            PlainLoop.disagreement(
                data, line, x -> new double[] {y.mean() + y.scale() * x[0]}, Run.seeded(1)))
        .isLessThan(1);
    assertThat(
            PlainLoop.disagreement(
                data, line, x -> new double[] {y.mean() + y.scale() * x[0] * 1.01}, Run.seeded(1)))
        .isGreaterThan(1);
  }

  @Test
  void roundingNoiseIsATie() {
    SplittableRandom jitter = new SplittableRandom(1);
    Learner noisy =
        OwnModel.trained(inputs -> inputs.getColumn(0).mul(1 + 1e-7 * jitter.nextDouble()));
    Evidence evidence =
        EKnockoff.withDefaults()
            .with(Method.SIGN)
            .with(noisy)
            .analyze(Fixtures.linear(300, 4, 1, 1));
    assertThat(evidence.feature("x1").pValue().orElseThrow()).isLessThan(1e-4);
    assertThat(evidence.features().subList(1, 4))
        .allMatch(feature -> feature.statistic() == 0 && feature.pValue().orElseThrow() == 1);
  }

  @Test
  void aModelThatAnswersBadlyIsNamed() {
    EKnockoff sign = EKnockoff.withDefaults().with(Method.SIGN);
    Dataset data = Fixtures.linear(40, 4, 1, 1);
    assertThatThrownBy(() -> sign.with(OwnModel.trained(inputs -> inputs)).analyze(data))
        .hasMessageContaining("shape [40, 4]");
    assertThatThrownBy(
            () ->
                sign.with(OwnModel.trained(inputs -> Transforms.sqrt(inputs.sum(1)))).analyze(data))
        .hasMessageContaining("not a finite number");
    assertThatThrownBy(
            () ->
                sign.with(OwnModel.trained(inputs -> inputs.sum(1))).analyze(Fixtures.cut(data, 0)))
        .hasMessageContaining("probabilities");
  }
}
