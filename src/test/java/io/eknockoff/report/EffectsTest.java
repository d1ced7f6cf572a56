package io.eknockoff.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.EKnockoff;
import io.eknockoff.Fixtures;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EffectsTest {
  private static Map<String, Effect> effects(Dataset data) {
    EKnockoff settings = EKnockoff.withDefaults();
    return Effects.of(settings, data, settings.analyze(data).select(ErrorRate.kFwer(1, 0.01)))
        .stream()
        .collect(Collectors.toMap(Effect::variable, effect -> effect));
  }

  @Test
  void curvesAreThePlantedOnesInTheUsersUnits() {
    double[][] x = Fixtures.columns(2000, 4, 0, 1);
    double[] y = Fixtures.response(x, 0.3, 1);
    List<String> kinds = IntStream.range(0, y.length).mapToObj(i -> "k" + i % 3).toList();
    Arrays.setAll(
        y, i -> y[i] + 50 + 2 * Math.abs(x[0][i]) + x[1][i] * x[2][i] + (i % 3 == 1 ? 2 : 0));
    Features features =
        Features.builder()
            .numeric("bend", Arrays.stream(x[0]).map(value -> 100 + 10 * value).toArray())
            .numeric("one", x[1])
            .numeric("other", x[2])
            .numeric("null", x[3])
            .categorical("kind", kinds)
            .build();
    Map<String, Effect> found = effects(Dataset.of(features, Target.numeric("y", y)));

    assertThat(found).containsOnlyKeys("bend", "one", "other", "kind");
    Effect bend = found.get("bend");
    for (int point = 0; point < bend.at().length; point++) {
      assertThat(bend.curves().get(0).mean()[point])
          .isCloseTo(50 + 2.0 / 3 + Math.abs(bend.at()[point] - 100) / 5, within(0.3));
    }
    double[] levels = found.get("kind").curves().get(0).mean();
    assertThat(found.get("kind").levels()).containsExactly("k0", "k1", "k2");
    assertThat(levels[1] - levels[0]).isCloseTo(2, within(0.15));
    // At x = -2.33 the rows' curves spread as 2.33 times a normal, whose middle 80% is 2.56 wide.
    Effect.Curve product = found.get("one").curves().get(0);
    assertThat(product.high()[0] - product.low()[0]).isCloseTo(2.33 * 2.56, within(1.2));
    assertThat(bend.curves().get(0).high()[0] - bend.curves().get(0).low()[0]).isLessThan(0.3);
  }

  @Test
  void gapsThatTellAreDrawnAsAStepAndLeaveNoSpikeAmongTheValues() {
    double[][] x = Fixtures.columns(1500, 4, 0, 1);
    double[] y = Fixtures.response(x, 0.3, 1);
    Map<String, BitSet> gaps = Map.of("gaps", new BitSet(), "both", new BitSet());
    for (int i = 0; i < y.length; i++) {
      y[i] += x[1][i] + (i % 4 == 0 ? 2 : 0) - (i % 5 == 0 ? 3 : 0);
      gaps.get("gaps").set(i, i % 4 == 0);
      gaps.get("both").set(i, i % 5 == 0);
      x[0][i] = i % 4 == 0 ? 0 : x[0][i];
      x[1][i] = i % 5 == 0 ? 0 : x[1][i];
    }
    Features features =
        Features.builder()
            .numeric("gaps", x[0])
            .numeric("both", x[1])
            .numeric("null", x[2])
            .build();
    Map<String, Effect> found =
        effects(Dataset.of(features.withGaps(gaps), Target.numeric("y", y)));

    assertThat(found).containsOnlyKeys("gaps is missing", "both", "both is missing");
    assertThat(found.get("gaps is missing").levels()).containsExactly("no", "yes");
    double[] step = found.get("gaps is missing").curves().get(0).mean();
    assertThat(step[1] - step[0]).isCloseTo(2, within(0.15));
    Effect values = found.get("both");
    for (int point = 0; point < values.at().length; point++) {
      assertThat(values.curves().get(0).mean()[point])
          .isCloseTo(values.at()[point] + 2.0 / 4, within(0.25));
    }
  }

  @Test
  void eachClassHasACurveAndTheyAddUpToOne() {
    List<Effect.Curve> curves =
        effects(Fixtures.cut(Fixtures.linear(500, 3, 1, 2), -1, 1)).get("x1").curves();

    assertThat(curves)
        .extracting(Effect.Curve::of)
        .containsExactly("chance of c0", "chance of c1", "chance of c2");
    assertThat(curves.stream().mapToDouble(curve -> curve.mean()[5]).sum())
        .isCloseTo(1, within(1e-6));
    assertThat(curves.get(0).mean()[0]).isGreaterThan(0.9);
  }
}
