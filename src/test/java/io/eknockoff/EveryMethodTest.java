package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Indices;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Backend;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What must hold whichever method gathers the evidence. */
class EveryMethodTest {
  private static final double[] WEIGHTS = {1, 1, 1, 1, 1, 1, 1, 1, 1};
  private static final ErrorRate RATE = ErrorRate.fdr(0.2);

  private static EKnockoff with(Method method) {
    return EKnockoff.withDefaults().with(method);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void theSeedAloneDecidesTheSelection(Method method) {
    Dataset data = Fixtures.linear(600, 30, 1, WEIGHTS);
    Evidence one = with(method).withThreads(1).analyze(data);
    Evidence two = with(method).withThreads(2).analyze(data);
    assertThat(two.select(RATE).names()).isEqualTo(one.select(RATE).names()).contains("x2", "x5");
    assertThat(two.features().toString()).isEqualTo(one.features().toString());
  }

  /** Products of this size are cut into parts, and the budget is too small for many threads. */
  @ParameterizedTest
  @EnumSource(
      value = Method.class,
      names = {"FX", "DEEPPINK"},
      mode = EnumSource.Mode.EXCLUDE)
  void threadsChangeNoDigitOnAWideTable(Method method) {
    double[][] x = Fixtures.columns(300, 500, 0.5, 7);
    double[] weights = IntStream.range(0, 500).mapToDouble(j -> j % 10 == 0 ? 0.4 : 0).toArray();
    Dataset data = Fixtures.dataset(x, Fixtures.response(x, 1, 7, weights));
    EKnockoff settings = with(method).withMemory(32 << 20);
    assertThat(settings.withThreads(3).analyze(data).features().toString())
        .isEqualTo(settings.withThreads(1).analyze(data).features().toString());
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void theGpusOperationsGiveTheSameAnswer(Method method) {
    Dataset data = Fixtures.linear(600, 30, 1, WEIGHTS);
    Evidence usual = with(method).analyze(data);
    Evidence asOnGpu = Backend.asOnGpu(() -> with(method).analyze(data));
    // Training magnifies rounding, which can turn the sign of a null feature's small statistic.
    int compared = method == Method.DEEPPINK ? WEIGHTS.length : 30;
    assertThat(Indices.first(asOnGpu.select(RATE).columns(), compared))
        .isEqualTo(Indices.first(usual.select(RATE).columns(), compared));
    assertThat(asOnGpu.feature("x2").statistic())
        .isCloseTo(usual.feature("x2").statistic(), withinPercentage(2));
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void dependentAndConstantColumnsAreNamedAndTheOthersKeepTheirPower(Method method) {
    double[][] x = Fixtures.columns(1000, 16, 0, 2);
    double[] y = Fixtures.response(x, 1, 2, WEIGHTS);
    x[10] = x[0];
    x[13] = IntStream.range(0, 1000).mapToDouble(i -> x[11][i] + x[12][i]).toArray();
    x[14] = new double[1000];
    Evidence evidence = with(method).analyze(Fixtures.dataset(x, y));
    assertThat(evidence.select(RATE).names())
        .contains("x1+x11", "x2", "x3", "x8")
        .doesNotContain("x15");
    assertThat(evidence.feature("x14").members()).containsExactly("x12", "x13", "x14");
    assertThat(evidence.warnings())
        .anyMatch(note -> note.contains("x1+x11"))
        .anyMatch(note -> note.contains("constant") && note.contains("x15"));
    assertThat(evidence.feature("x15").role()).isEqualTo(FeatureEvidence.Role.UNUSED);
    assertThat(evidence.feature("x15").statistic()).isZero();
    assertThat(evidence.feature("x15").pValue())
        .isEqualTo(method.hasPValues() ? OptionalDouble.of(1) : OptionalDouble.empty());
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void groupsCategoriesAndCovariatesKeepTheirNames(Method method) {
    double[][] x = Fixtures.columns(1000, 14, 0, 3);
    double[] y = Fixtures.response(x, 1, 3, WEIGHTS);
    Features.Builder builder = Features.builder();
    for (int j = 0; j < 13; j++) {
      builder.numeric(j == 2 ? "age" : "x" + (j + 1), x[j]);
    }
    List<String> colours =
        Arrays.stream(x[13]).mapToObj(v -> v < -0.4 ? "red" : v < 0.4 ? "green" : "blue").toList();
    Arrays.setAll(y, i -> y[i] + (colours.get(i).equals("green") ? 3 : 0));
    Features features =
        builder
            .categorical("colour", colours)
            .build()
            .withGroup("late", List.of("x12", "x1"))
            .withGroup("idle", List.of("x13", "x10"))
            .withAdjusted(List.of("age"));
    Evidence evidence = with(method).analyze(Dataset.of(features, Target.numeric("y", y)));
    assertThat(evidence.select(RATE).names())
        .contains("late", "colour", "x2")
        .doesNotContain("age");
    assertThat(evidence.feature("late").members()).containsExactly("x1", "x12");
    assertThat(evidence.feature("idle").statistic())
        .isLessThan(evidence.feature("late").statistic());
    assertThat(evidence.feature("age").role()).isEqualTo(FeatureEvidence.Role.COVARIATE);
    assertThat(evidence.feature("age").pValue()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void severalTargetsGiveWhatEachGivesAlone(Method method) {
    double[][] x = Fixtures.columns(200, 12, 0.3, 4);
    List<Target> targets =
        List.of(
            Target.numeric("a", Fixtures.response(x, 1, 1, WEIGHTS)),
            Target.numeric("b", Fixtures.response(x, 1, 2, 0, 0, 2)));
    Features features = Simulation.named(x);
    assertThat(with(method).analyze(features, targets).get(1).features().toString())
        .isEqualTo(
            with(method).analyze(Dataset.of(features, targets.get(1))).features().toString());
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void anInterruptStopsTheAnalysis(Method method) {
    Thread caller = Thread.currentThread();
    EKnockoff interrupted = with(method).withListener((stage, done, total) -> caller.interrupt());
    assertThatThrownBy(() -> interrupted.analyze(Fixtures.linear(200, 20, 1, WEIGHTS)))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }
}
