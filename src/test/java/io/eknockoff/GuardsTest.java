package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.method.Method;
import io.eknockoff.method.Scheme;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the default does where a straight model, or a float, is not enough. */
class GuardsTest {
  private static final EKnockoff LOSS = EKnockoff.withDefaults();
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 0.01);

  @ParameterizedTest
  @CsvSource({
    "1e3,8,ALL_ROWS",
    "1e5,8,ALL_ROWS",
    "1e3,700,ALL_ROWS",
    "1e5,700,ALL_ROWS",
    "1e4,8,BLOCKS"
  })
  void aGiantEffectHidesNoModestOne(double giant, int width, Scheme scheme) {
    double[][] x = Fixtures.columns(500, width, 0.3, 1);
    Dataset data = Fixtures.dataset(x, Fixtures.response(x, 1, 1, giant, 0, 0, 0.5));

    assertThat(LOSS.with(scheme).analyze(data).select(RATE).names()).containsExactly("x1", "x4");
  }

  @ParameterizedTest
  @CsvSource({"1e2", "1e3"})
  void closeGiantsHideNoModestEffect(double giant) {
    double[][] x = Fixtures.columns(300, 40, 0, 1);
    double[] shared = Fixtures.columns(300, 1, 0, 2)[0];
    Stream.of(x).forEach(column -> Vectors.axpy(4.4, shared, column)); // correlations of 0.95
    double[] y = Fixtures.response(x, 1, 1, giant, giant, giant, giant, 0.5, -0.5, 0.5, -0.5);

    assertThat(LOSS.analyze(Fixtures.dataset(x, y)).select(RATE).names())
        .isEqualTo(Features.defaultNames(8));
  }

  @Test
  void repeatsWithOneKnockoffMatrixSaySo() {
    double[][] knockoffs = Fixtures.columns(8, 100, 0, 2);
    EKnockoff given = LOSS.with(Method.MX).withKnockoffs(knockoffs);
    Dataset data = Fixtures.linear(100, 8, 1, 1);

    assertThat(given.withRepeats(2).analyze(data).warnings())
        .anyMatch(note -> note.contains("one knockoff matrix"));
    assertThat(given.analyze(data).warnings()).noneMatch(note -> note.contains("repeat"));
  }

  @Test
  void anEffectThatFloatsCannotShowIsWarnedOf() {
    double[][] x = Fixtures.columns(500, 8, 0, 1);

    assertThat(LOSS.analyze(Fixtures.dataset(x, Fixtures.response(x, 1, 1, 1e9, 0.5))).warnings())
        .anyMatch(note -> note.contains("almost to rounding"));
  }

  @ParameterizedTest
  @ValueSource(ints = {80, 150})
  void curvesAreSoughtOnFewRowsToo(int rows) {
    double[][] x = Fixtures.columns(rows, 30, 0, 1);
    double[] y = Fixtures.response(x, 0.5, 1);
    Arrays.setAll(y, i -> y[i] + x[0][i] * x[0][i]);
    assertThat(LOSS.analyze(Fixtures.dataset(x, y)).select(ErrorRate.kFwer(1, 0.05)).names())
        .containsExactly("x1");
  }

  @Test
  void aCurvedCopyOfATrueFeatureIsNotTakenForItAndIsWarnedOf() {
    double[][] x = Fixtures.columns(1500, 8, 0, 2);
    double[] noise = Fixtures.response(x, 0.5, 2);
    double[] y =
        IntStream.range(0, 1500)
            .mapToDouble(i -> x[0][i] * x[0][i] + x[4][i] * x[5][i] + x[2][i] + noise[i])
            .toArray();
    Arrays.setAll(x[1], i -> x[0][i] * x[0][i] + 0.5 * x[1][i]);
    Arrays.setAll(x[6], i -> x[4][i] * x[5][i] + 0.5 * x[6][i]);
    assertThat(LOSS.analyze(Fixtures.dataset(x, y)).select(RATE).names())
        .contains("x3")
        .doesNotContain("x2", "x7");
    assertThat(
            LOSS.with(Scheme.BLOCKS)
                .analyze(Fixtures.dataset(x, Fixtures.response(x, 1, 2, 0, 1)))
                .warnings())
        .anyMatch(note -> note.contains("calibrate") && note.contains("x2"));
    assertThat(LOSS.analyze(Fixtures.linear(1500, 8, 2, 1, 1)).warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProxyOfManyWeakFeaturesOrOfACategoryIsNotTakenForThem(boolean category) {
    int fooled = 0;
    for (int seed = 0; seed < 100; seed++) {
      double[][] x = Fixtures.columns(500, 62, 0, seed);
      double[] common =
          category
              ? IntStream.range(0, 500).mapToDouble(i -> x[0][i % 60]).toArray()
              : Fixtures.response(
                  x, 0, seed, DoubleStream.generate(() -> 1 / 8.0).limit(60).toArray());
      Features.Builder features =
          Features.builder()
              .numeric(
                  "proxy",
                  IntStream.range(0, 500).mapToDouble(i -> common[i] + 0.5 * x[60][i]).toArray());
      if (category) {
        features.categorical("site", IntStream.range(0, 500).mapToObj(i -> "s" + i % 60).toList());
      } else {
        IntStream.range(0, 60).forEach(j -> features.numeric("x" + j, x[j]));
      }
      Target y =
          Target.numeric(
              "y", IntStream.range(0, 500).mapToDouble(i -> 0.45 * common[i] + x[61][i]).toArray());
      fooled +=
          LOSS.analyze(Dataset.of(features.build(), y)).feature("proxy").pValue().orElseThrow()
                  < 0.05
              ? 1
              : 0;
    }
    // A valid test passes 11 with chance 0.004.

    assertThat(fooled).isLessThanOrEqualTo(11);
  }
}
