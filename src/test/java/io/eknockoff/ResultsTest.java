package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.data.Features;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Network;
import io.eknockoff.method.Scheme;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

/** Results and settings behave as values, and speak in the library's own terms. */
class ResultsTest {
  private static final EKnockoff SETTINGS = EKnockoff.withDefaults();

  @Test
  void aSelectionContainsTheMembersOfItsGroups() {
    double[][] x = Fixtures.columns(200, 6, 0, 1);
    x[1] = x[0];
    x[5] = x[4];
    Selection found =
        SETTINGS
            .analyze(Fixtures.dataset(x, Fixtures.response(x, 1, 1, 1)))
            .select(ErrorRate.fdr(0.01));

    assertThat(found.names()).containsExactly("x1+x2");
    assertThat(List.of("x1", "x2", "x1+x2")).allMatch(found::contains);
    assertThat(List.of("x3", "x5", "x5+x6", "absent")).noneMatch(found::contains);
  }

  @Test
  void valuesAreEqualExactlyWhenTheirStateIs() {
    IntFunction<Evidence> evidence = k -> SETTINGS.analyze(Fixtures.linear(60, 3, k, 1));
    List<IntFunction<Object>> kinds =
        List.of(
            k -> ErrorRate.fdr(0.1 * k),
            k -> ErrorRate.kFwer(k, 0.1),
            k -> k == 1 ? ErrorRate.fdr(0.1) : ErrorRate.fdr(0.1).with(Rule.BENJAMINI_YEKUTIELI),
            k -> Lasso.withDefaults().withFolds(k + 1),
            k -> Network.withDefaults().withLayers(k, 2),
            k -> KernelRidge.withDefaults().withGamma(k),
            evidence::apply,
            k -> evidence.apply(k).feature("x1"),
            k -> evidence.apply(1).select(ErrorRate.fdr(0.1 * k)));

    assertThat(kinds)
        .allSatisfy(
            kind ->
                assertThat(kind.apply(1))
                    .isEqualTo(kind.apply(1))
                    .hasSameHashCodeAs(kind.apply(1))
                    .isNotEqualTo(kind.apply(2)));
  }

  @Test
  void drawingKnockoffsSpeaksOfNoMethod() {
    Features features = Fixtures.linear(50, 3, 1).features();

    assertThatThrownBy(() -> SETTINGS.with(Scheme.BLOCKS).knockoffs(features))
        .hasMessage("The scheme does not apply to drawing knockoffs.");
    assertThatThrownBy(() -> SETTINGS.withTrainShare(0.3).knockoffs(features))
        .hasMessage("The training share does not apply to drawing knockoffs.");
  }
}
