package io.eknockoff.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Fixtures;
import io.eknockoff.data.Column;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Target;
import io.eknockoff.importance.PlainLoop;
import io.eknockoff.lasso.LinearFit;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.ops.transforms.Transforms;

class ReplacementTest {
  @Property(tries = 40, seed = "5")
  void theRankOnePathEqualsThePlainLoop(
      @ForAll @IntRange(min = 2, max = 70) int rows,
      @ForAll @IntRange(min = 1, max = 3) int outputs,
      @ForAll @LongRange(min = 100, max = 400_000) long memory) {
    Dataset numeric = Fixtures.linear(rows, 7, rows, 1, 1);
    Target target =
        outputs == 1
            ? numeric.target()
            : Target.coded(
                "y",
                IntStream.range(0, rows).mapToDouble(i -> i % outputs).toArray(),
                List.of("a", "b", "c").subList(0, outputs));
    Dataset data = Dataset.of(numeric.features().withGroup("far", List.of("x6", "x2")), target);
    LinearFit fit =
        new LinearFit(
            new int[] {5, 0, 1, 3},
            Fixtures.columns(4, outputs, 0, 7),
            Fixtures.columns(outputs, 1, 0, 8)[0],
            0);
    Column scaling = target.scaling();
    PlainLoop.assertSame(
        data,
        new LinearPredictor(fit, 7, Output.of(target)),
        row -> {
          double[] scores =
              IntStream.range(0, outputs)
                  .mapToDouble(k -> fit.intercepts()[k] + Vectors.dot(fit.dense(7)[k], row))
                  .toArray();
          return outputs == 1
              ? new double[] {scaling.mean() + scaling.scale() * scores[0]}
              : PlainLoop.softmax(scores);
        },
        memory);
  }

  @Property(tries = 20, seed = "6")
  void theBatchedPathEqualsThePlainLoop(
      @ForAll @IntRange(min = 2, max = 70) int rows,
      @ForAll boolean classes,
      @ForAll @LongRange(min = 100, max = 400_000) long memory) {
    Dataset numeric = Fixtures.linear(rows, 5, rows, 1, 1);
    Target target =
        classes
            ? Target.coded(
                "y", IntStream.range(0, rows).mapToDouble(i -> i % 2).toArray(), List.of("a", "b"))
            : numeric.target();
    Dataset data = Dataset.of(numeric.features().withGroup("far", List.of("x5", "x2")), target);
    ToDoubleFunction<double[]> curve =
        x -> 1 / (1 + Math.exp(x[0] * x[1] - Math.sin(x[4]) + Math.max(0, x[2])));
    Learner own =
        OwnModel.trained(
            inputs ->
                Nd4j.createFromArray(
                    Arrays.stream(inputs.toDoubleMatrix()).mapToDouble(curve).toArray()));
    List<Column> columns = data.features().columns();
    PlainLoop.assertSame(
        data,
        own.fit(data, Run.seeded(1)),
        row -> {
          double value =
              curve.applyAsDouble(
                  IntStream.range(0, 5)
                      .mapToDouble(j -> columns.get(j).mean() + columns.get(j).scale() * row[j])
                      .toArray());
          return classes ? new double[] {1 - value, value} : new double[] {value};
        },
        memory);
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
