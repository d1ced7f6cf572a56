package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.benchmarks.Timetables;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The default where categories shape the target. */
class CategoriesTest {
  private static final EKnockoff USUAL = EKnockoff.withDefaults();
  private static final ErrorRate STRICT = ErrorRate.kFwer(1, 0.01);
  private static final int ROWS = 1000;

  private static List<String> labels(int[] levels) {
    return Arrays.stream(levels).mapToObj(level -> "level " + level).toList();
  }

  private static Features.Builder numbers(double[][] x) {
    Features.Builder table = Features.builder();
    IntStream.range(0, x.length).forEach(j -> table.numeric("x" + (j + 1), x[j]));
    return table;
  }

  /** Each level has a z-score of 1.8, and all together a chi-squared of about 170 on 39. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void smallEffectsOfManyLevelsAddUp(double curved) {
    double[][] x = Fixtures.columns(ROWS, 6, 0, 1);
    int[] state = IntStream.range(0, ROWS).map(i -> i % 40).toArray();
    double[] y = Fixtures.response(x, 1, 1, 0.4);
    Arrays.setAll(y, i -> y[i] + (state[i] % 2 == 0 ? 0.36 : -0.36) + curved * x[1][i] * x[0][i]);
    Features table = numbers(x).categorical("state", labels(state)).build();

    assertThat(
            USUAL
                .analyze(Dataset.of(table, Target.numeric("y", y)))
                .feature("state")
                .pValue()
                .orElseThrow())
        .isLessThan(1e-7);
  }

  @Test
  void aNullCategoryOfManyLevelsIsNotFoundUnderUnevenNoise() {
    int small = 0;
    for (int seed = 0; seed < 40; seed++) {
      double[][] x = Fixtures.columns(400, 2, 0, seed);
      int[] state = new SplittableRandom(seed).ints(400, 0, 15).toArray();
      double[] y = Fixtures.response(x, 1, seed);
      Arrays.setAll(y, i -> x[0][i] + y[i] * (state[i] < 3 ? 2 : 1));
      Features table = numbers(x).categorical("state", labels(state)).build();
      Evidence evidence = USUAL.analyze(Dataset.of(table, Target.numeric("y", y)));
      small += evidence.feature("state").pValue().orElseThrow() < 0.05 ? 1 : 0;
    }
    // Of 40 uniform p-values, more than 6 fall below 0.05 with chance 0.003.
    assertThat(small).isLessThanOrEqualTo(6);
  }

  /** Fisher's exact test gives 0 of 100 against 20 of 900 a one-sided p-value of 0.12. */
  @Test
  void aLevelThatHappensToHaveNoRareEventIsNoFinding() {
    double[][] x = Fixtures.columns(ROWS, 2, 0, 1);
    Arrays.setAll(x[1], i -> i < 100 ? 1 : 0);
    double[] y = IntStream.range(0, ROWS).mapToDouble(i -> i >= 980 ? 1 : 0).toArray();
    Arrays.setAll(x[0], i -> x[0][i] + 2 * y[i]);
    Evidence evidence = USUAL.analyze(Fixtures.cut(Fixtures.dataset(x, y), 0.5));

    assertThat(evidence.feature("x2").pValue().orElseThrow()).isGreaterThan(0.05);
    assertThat(evidence.select(STRICT).names()).containsExactly("x1");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aCopyOfTwoCategoriesTableIsTestedWithinCells(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] shop = random.ints(ROWS, 0, 6).toArray();
    int[] item = random.ints(ROWS, 0, 6).toArray();
    double[] prices = random.doubles(36, -2, 2).toArray();
    double[][] x = Fixtures.columns(ROWS, 4, 0, seed + 10);
    double[] y = Fixtures.response(x, 1, seed);
    Arrays.setAll(y, i -> y[i] + prices[6 * shop[i] + item[i]]);
    Arrays.setAll(x[0], i -> x[0][i] + prices[6 * shop[i] + item[i]]);
    Features table =
        numbers(x).categorical("shop", labels(shop)).categorical("item", labels(item)).build();
    Evidence evidence = USUAL.analyze(Dataset.of(table, Target.numeric("y", y)));

    assertThat(evidence.select(STRICT).names()).containsExactlyInAnyOrder("shop", "item");
    assertThat(evidence.provenance().get("tested within cells")).contains("x1");
  }

  /** In the first two, the cells and the curves of the hour are nearly dependent controls. */
  @ParameterizedTest
  @ValueSource(longs = {2, 13, 54, 76})
  void aCopyOfATimetableIsNoFinding(long seed) {
    Evidence evidence = USUAL.analyze(Timetables.rushHours(seed).data());

    assertThat(evidence.feature("proxy").pValue().orElseThrow()).isGreaterThan(0.002);
  }
}
