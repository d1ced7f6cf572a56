package io.eknockoff.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.Fixtures;
import io.eknockoff.runtime.Indices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RulesTest {
  private static double[] expected(String name) {
    return Fixtures.expected("expected", double[].class, "adjusted", name);
  }

  private static double[] repeat(double value, int count, double... rest) {
    return DoubleStream.concat(DoubleStream.generate(() -> value).limit(count), Arrays.stream(rest))
        .toArray();
  }

  @Test
  void binomialTailsMatchScipy() {
    for (double[] row : Fixtures.expected("expected", double[][].class, "binomial")) {
      assertThat(SignTest.pValue((long) row[0], (long) row[1]))
          .isCloseTo(row[2], withinPercentage(1e-7));
    }
    assertThat(SignTest.pValue(0, 0)).isEqualTo(1);
  }

  @Test
  void adjustedPValuesMatchStatsmodels() {
    double[] p = expected("p");
    assertThat(Cuts.adjust(ErrorRate.kFwer(1, 0.1), Rule.LEHMANN_ROMANO, p))
        .containsExactly(expected("holm"), within(1e-12));
    assertThat(Cuts.adjust(ErrorRate.fdr(0.1), Rule.BENJAMINI_HOCHBERG, p))
        .containsExactly(expected("fdr_bh"), within(1e-12));
    assertThat(Cuts.adjust(ErrorRate.fdr(0.1), Rule.BENJAMINI_YEKUTIELI, p))
        .containsExactly(expected("fdr_by"), within(1e-12));
  }

  @Test
  void stepdownCutsFollowLehmannAndRomano() {
    assertThat(Cuts.of(ErrorRate.kFwer(2, 0.1), Rule.LEHMANN_ROMANO, 5))
        .containsExactly(new double[] {.2 / 5, .2 / 5, .2 / 4, .2 / 3, .2 / 2}, within(1e-15));
    assertThat(Cuts.of(ErrorRate.fdp(0.29, 0.1), Rule.LEHMANN_ROMANO, 200)[99])
        .isCloseTo(30 * 0.1 / 130, within(1e-15));
  }

  @ParameterizedTest
  @CsvSource({
    "0.1,10,1",
    "0.1,25,1.4975",
    "0.1,100,2.0385",
    "0.1,1000,3.4179",
    "0.05,100,1.7340",
    "0.01,1000,2.0022"
  })
  void romanoShaikhConstantsMatchTheirTable(double q, int m, double constant) {
    assertThat(Cuts.romanoShaikh(q, m)).isCloseTo(constant, within(1e-4));
  }

  @Property(tries = 200, seed = "1")
  void aPValueAtItsCutIsSelectedAndOneAboveIsNot(
      @ForAll @IntRange(min = 3, max = 60) int m, @ForAll @IntRange(min = 1, max = 3) int k) {
    ErrorRate rate = ErrorRate.kFwer(k, 0.1);
    double[] cuts = Cuts.of(rate, Rule.LEHMANN_ROMANO, m);
    assertThat(Arrays.stream(Cuts.adjust(rate, Rule.LEHMANN_ROMANO, cuts)))
        .allMatch(p -> Cuts.passes(p, 0.1));
    assertThat(
            Arrays.stream(
                Cuts.adjust(
                    rate,
                    Rule.LEHMANN_ROMANO,
                    Arrays.stream(cuts).map(cut -> cut * 1.000001).toArray())))
        .noneMatch(p -> Cuts.passes(p, 0.1));
  }

  @Test
  void knockoffPlusTreatsEqualMagnitudesAsABlockAndNeverSelectsZero() {
    assertThat(KnockoffFilter.threshold(repeat(1, 10, -1, -1, -1, -1, -1), 0.1)).isInfinite();
    assertThat(KnockoffFilter.threshold(repeat(1, 30, 0), 0.1)).isEqualTo(1);
    assertThat(KnockoffFilter.threshold(new double[] {3, -2, 1, -1}, 0.1)).isInfinite();
    assertThat(KnockoffFilter.threshold(repeat(5, 10, -2, 1), 0.1)).isEqualTo(5);
  }

  @ParameterizedTest
  @CsvSource({"2,0.1,0", "4,0.1,1", "5,0.05,1", "10,0.1,5", "20,0.05,11", "3,0.2,1", "20,0.2,15"})
  void jansonSuAllowsTheNegativeBinomialsCount(int k, double alpha, int negatives) {
    assertThat(KnockoffFilter.allowedNegatives(k, alpha)).isEqualTo(negatives);
  }

  @Test
  void jansonSuStopsBeforeTheLastAllowedNegative() {
    double[] w = {9, 8, -7, 6, 5, -5, 4, 0};
    assertThat(KnockoffFilter.jansonSu(w, 4, 0.1)).isEqualTo(8);
    assertThat(KnockoffFilter.jansonSu(w, 4, 0.2)).isEqualTo(6);
    assertThat(KnockoffFilter.jansonSu(w, 2, 0.1)).isInfinite();
  }

  @Property(tries = 300, seed = "2")
  void eValuesOfOneDrawAtTheSameLevelAreKnockoffPlus(
      @ForAll @Size(min = 1, max = 60) List<@IntRange(min = -6, max = 30) Integer> values) {
    double[] w = values.stream().mapToDouble(value -> value).toArray();
    double threshold = KnockoffFilter.threshold(w, 0.2);
    assertThat(KnockoffFilter.byEValues(List.of(w), 0.2, 0.2))
        .isEqualTo(Indices.where(w.length, j -> w[j] >= threshold));
  }

  @Test
  void badRatesAreRefused() {
    assertThatThrownBy(() -> ErrorRate.fdr(Double.NaN)).hasMessageContaining("between 0 and 1");
    assertThatThrownBy(() -> ErrorRate.kFwer(0, 0.1)).hasMessageContaining("at least 1");
    assertThatThrownBy(() -> ErrorRate.fdr(0.1).with(Rule.ROMANO_SHAIKH))
        .hasMessageContaining("benjamini-yekutieli");
  }

  @Test
  void repeatsSelectAFewFeaturesThatStandOutInEveryDraw() {
    double[] w = repeat(9, 5, 0.2, -0.3, 0.1, -0.1, 0, 0);

    // Each of the five has the e-value 11, and e-BH asks for 11 / (5 q).
    assertThat(KnockoffFilter.byEValues(List.of(w, w), 0.1, 0.2)).containsExactly(0, 1, 2, 3, 4);
    assertThat(KnockoffFilter.byEValues(List.of(w, w), 0.05, 0.1)).isEmpty();
  }
}
