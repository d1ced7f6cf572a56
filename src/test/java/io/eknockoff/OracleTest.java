package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.simulate.Simulation;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * With far more rows than columns the Lasso keeps every feature, and the default's test is a
 * textbook one: least squares with HC3 errors, or Rao's score test in a logistic regression.
 */
class OracleTest {
  @ParameterizedTest
  @ValueSource(strings = {"even", "uneven", "binary"})
  void theDefaultAgreesWithStatsmodels(String target) {
    Table table = TableFiles.read(Path.of("src/test/resources/tall.csv"), ReadOptions.detect());
    Features features =
        Simulation.named(IntStream.range(0, 5).mapToObj(table::numbers).toArray(double[][]::new));
    Dataset data = Dataset.of(features, Target.of(target, table.numbers(table.position(target))));
    double[] z = Fixtures.expected("expected", double[].class, "tall", target, "z");
    double[] p = Fixtures.expected("expected", double[].class, "tall", target, "p");

    List<FeatureEvidence> found = EKnockoff.withDefaults().analyze(data).features();

    for (int j = 0; j < z.length; j++) {
      // Ours also controls for curves. Plain errors would miss the uneven target by up to 14%.
      assertThat(found.get(j).statistic()).isCloseTo(z[j], withinPercentage(6));
      // Within a factor of 2 where selections are decided, and 15% of the exponent beyond.
      double slack = Math.max(Math.log(2), -0.15 * Math.log(p[j]));
      assertThat(Math.log(found.get(j).pValue().orElseThrow()))
          .isCloseTo(Math.log(p[j]), within(slack));
    }
  }

  @Test
  void aTallTableHasEveryFeatureTestedWithUniformNullPValues() {
    double[][] x = Fixtures.columns(2000, 200, 0.6, 1);
    List<FeatureEvidence> found =
        EKnockoff.withDefaults()
            .analyze(Fixtures.dataset(x, Fixtures.response(x, 1, 1, 0.3, -0.3, 0.3)))
            .features();
    double[] nulls =
        found.stream().skip(3).mapToDouble(one -> one.pValue().orElseThrow()).sorted().toArray();

    assertThat(found).allMatch(one -> one.role() == FeatureEvidence.Role.TESTED);
    // Kolmogorov's 1% bound for 197 values is 0.116.
    for (int i = 0; i < nulls.length / 2; i++) {
      assertThat(nulls[i]).isCloseTo((i + 0.5) / nulls.length, within(0.116));
    }
  }
}
