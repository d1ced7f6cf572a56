package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.knockoff.FeatureModel;
import io.eknockoff.learner.OwnModel;
import io.eknockoff.method.Scheme;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.ops.transforms.Transforms;

class LossMethodTest {
  private static final EKnockoff LOSS = EKnockoff.withDefaults();
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 0.01);

  /** Log-normal, binary and count columns, all correlated. */
  private static Features mixed(int rows, int width, long seed) {
    double[][] x = Fixtures.columns(rows, width, 0.7, seed);
    for (int j = 0; j < width; j++) {
      int kind = j % 3;
      x[j] =
          Arrays.stream(x[j])
              .map(
                  z ->
                      kind == 0
                          ? Math.exp(0.7 * z)
                          : kind == 1 ? (z > 1.3 ? 1 : 0) : Math.floor(Math.exp(z)))
              .toArray();
    }
    return Simulation.named(x);
  }

  @ParameterizedTest
  @EnumSource(Scheme.class)
  void errorRatesHoldOnSkewedFeaturesWithACurvedResponse(Scheme scheme) {
    Outcomes outcomes = new Outcomes(ErrorRate.fdr(0.1));
    List<Double> nulls = new ArrayList<>();
    for (int seed = 0; seed < 150; seed++) {
      Planted planted = Response.CURVED.plant(mixed(500, 24, seed), 5, 12, Response.NORMAL, seed);
      Evidence evidence = LOSS.with(scheme).withSeed(seed).analyze(planted.data());
      outcomes.add(evidence, planted);
      evidence.features().stream()
          .filter(one -> !planted.isTrue(one) && one.role() == FeatureEvidence.Role.TESTED)
          .forEach(one -> nulls.add(one.pValue().orElseThrow()));
    }

    assertThat(outcomes.error()).isLessThan(0.1);
    assertThat(outcomes.power()).isGreaterThan(0.6);
    // With so many null p-values, twice their due share would fail.
    assertThat(nulls).hasSizeGreaterThan(800);
    for (double level : new double[] {0.01, 0.05}) {
      double due = level * nulls.size();
      assertThat((double) nulls.stream().filter(p -> p <= level).count())
          .isLessThan(due + 2.5 * Math.sqrt(due));
    }
  }

  @Test
  void nullPValuesAreUniformGivenThatTheLassoChoseThem() {
    List<Double> nulls = new ArrayList<>();
    for (int seed = 0; seed < 60; seed++) {
      LOSS
          .withSeed(seed)
          .analyze(Fixtures.linear(300, 80, seed, 1, 1, 1, 1, 1, 1))
          .features()
          .stream()
          .skip(6)
          .filter(feature -> feature.role() == FeatureEvidence.Role.TESTED)
          .forEach(feature -> nulls.add(feature.pValue().orElseThrow()));
    }
    for (double level : new double[] {0.01, 0.1, 0.5}) {
      double share = nulls.stream().filter(p -> p <= level).count() / (double) nulls.size();
      assertThat(share)
          .isCloseTo(
              level, within(3.5 * Math.sqrt(level * (1 - level) / nulls.size()) + 0.1 * level));
    }
  }

  @ParameterizedTest
  @EnumSource(
      value = Scheme.class,
      names = {"ALL_ROWS", "HOLD_OUT"})
  void intervalsCoverTheLossIncreaseOfTheFormula(Scheme scheme) {
    int covered = 0;
    for (int seed = 0; seed < 60; seed++) {
      Dataset data = Fixtures.linear(600, 4, seed, -2, 1);
      // On held-out rows the interval is for the model and the feature model at hand, so give it
      // the true ones.
      EKnockoff settings =
          scheme == Scheme.ALL_ROWS
              ? LOSS
              : LOSS.with(OwnModel.trained(x -> x.getColumn(0).mul(-2).add(x.getColumn(1))))
                  .withFeatureModel(
                      (columns, row, random) ->
                          new double[] {
                            (columns[0] == 0 ? 0.3 * row[1] : 0)
                                + Math.sqrt(0.91) * random.nextGaussian()
                          });
      FeatureEvidence first = settings.withSeed(seed).analyze(data).feature("x1");
      // 2 beta^2 Var(x1 | x2).
      double truth = 2 * 4 * (1 - 0.3 * 0.3);
      assertThat(first.direction()).isEqualTo(scheme == Scheme.ALL_ROWS ? -1 : 0);
      assertThat(first.lossIncrease().orElseThrow()).isCloseTo(truth, withinPercentage(35));
      covered +=
          first.interval().filter(range -> range.low() < truth && truth < range.high()).isPresent()
              ? 1
              : 0;
    }
    assertThat(covered).isGreaterThanOrEqualTo(52);
  }

  @Test
  void anIntervalEndsAtTwiceTheTargetsVariance() {
    double[][] x = Fixtures.columns(200, 3, 0, 1);
    Arrays.setAll(x[0], i -> i < 2 ? 1 : 0);
    double[] y = Fixtures.response(x, 1, 1, 9);
    double mean = Arrays.stream(y).average().orElseThrow();
    double variance = Arrays.stream(y).map(v -> (v - mean) * (v - mean)).average().orElseThrow();

    // A fresh draw of all features doubles the variance, and two rows say next to nothing.
    assertThat(LOSS.analyze(Fixtures.dataset(x, y)).feature("x1").interval().orElseThrow().high())
        .isCloseTo(2 * variance, withinPercentage(0.01));
  }

  @ParameterizedTest
  @EnumSource(Scheme.class)
  void classesAreDetectedAndTested(Scheme scheme) {
    Dataset numeric = Fixtures.linear(600, 12, 1, 2, -2);
    Dataset two =
        Dataset.of(
            numeric.features(),
            Target.of(
                "y", Arrays.stream(numeric.target().values()).map(y -> y > 1 ? 10 : 9).toArray()));
    Evidence evidence = LOSS.with(scheme).analyze(two);
    assertThat(two.target().classLabels()).containsExactly("9", "10");
    assertThat(evidence.select(RATE).names()).containsExactly("x1", "x2");
    assertThat(evidence.feature("x2").direction()).isEqualTo(-1);
    assertThat(LOSS.with(scheme).analyze(Fixtures.cut(numeric, -1, 1)).select(RATE).names())
        .containsExactly("x1", "x2");
  }

  @Test
  void aSplitKeepsEachClassInProportion() {
    Target rare =
        Target.classes("y", IntStream.range(0, 200).mapToDouble(i -> i < 6 ? 1 : 0).toArray());
    for (int seed = 0; seed < 20; seed++) {
      assertThat(Arrays.stream(Split.of(rare, 0.5, Run.seeded(seed)).test()).filter(i -> i < 6))
          .hasSize(3);
    }
  }

  @Test
  void aSharedGapDoesNotJoinTwoCategories() {
    IntFunction<List<String>> labels =
        levels ->
            IntStream.range(0, 210).mapToObj(i -> i < 15 ? "" : "level" + i % levels).toList();
    Dataset data =
        Dataset.of(
            Features.builder()
                .categorical("a", labels.apply(3))
                .categorical("b", labels.apply(5))
                .categorical("c", labels.apply(3))
                .build(),
            Fixtures.linear(210, 1, 1).target());
    assertThat(LOSS.analyze(data).features())
        .extracting(FeatureEvidence::name)
        .containsExactly("a+c", "b");
  }

  @Test
  void clusteringFindsAGroupWhoseMembersHideEachOther() {
    double[][] x = Fixtures.columns(300, 6, 0, 3);
    double[] y = Fixtures.response(x, 1, 3, 0.4);
    Arrays.setAll(x[4], i -> -x[0][i] + 0.2 * x[4][i]);
    assertThat(
            LOSS.withGroupsAbove(0.9)
                .analyze(Fixtures.dataset(x, y))
                .feature("x1")
                .pValue()
                .orElseThrow())
        .isLessThan(
            1e-3 * LOSS.analyze(Fixtures.dataset(x, y)).feature("x1").pValue().orElseThrow());
    assertThat(LOSS.withGroupsAbove(0.9).analyze(Fixtures.dataset(x, y)).select(RATE).names())
        .containsExactly("x1+x5");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.01, 0.5})
  void aDominantFeatureIsFoundAlthoughThousandsCouldImitateIt(double noise) {
    double[][] x = Fixtures.columns(100, 2000, 0.3, 6);
    assertThat(
            LOSS.analyze(Fixtures.dataset(x, Fixtures.response(x, noise, 6, 5, 0, 1)))
                .select(RATE)
                .names())
        .containsExactly("x1", "x3");
  }

  @Test
  void twinsAreFoundInAWideTable() {
    double[][] x = Fixtures.columns(60, 3000, 0, 4);
    Arrays.setAll(x[2999], i -> -x[0][i] + 0.05 * x[2999][i]);
    assertThat(
            LOSS.analyze(Fixtures.dataset(x, Fixtures.response(x, 0.3, 4, 1))).select(RATE).names())
        .containsExactly("x1+x3000");
  }

  @Test
  void theCallersLossAndFeatureModelAreUsed() {
    double[][] x = Fixtures.columns(600, 3, 0, 5);
    Dataset data = Fixtures.dataset(x, Fixtures.response(x, 1, 5, 2));
    double squared =
        LOSS.with(Scheme.BLOCKS).analyze(data).feature("x1").lossIncrease().orElseThrow();
    assertThat(
            LOSS.withLoss((predictions, truth) -> Transforms.pow(predictions.sub(truth), 2).mul(3))
                .analyze(data)
                .feature("x1")
                .lossIncrease()
                .orElseThrow())
        .isCloseTo(3 * squared, withinPercentage(0.01));
    FeatureModel wide =
        (columns, row, random) ->
            new double[] {Double.isNaN(row[columns[0]]) ? 3 * random.nextGaussian() : Double.NaN};
    assertThat(LOSS.withFeatureModel(wide).analyze(data).feature("x1").lossIncrease().orElseThrow())
        .isCloseTo(4 * (1 + 9), withinPercentage(20));
  }

  @Test
  void anOptionThatDoesNotApplyIsRefused() {
    Dataset data = Fixtures.linear(50, 2, 1, 1);
    assertThatThrownBy(() -> LOSS.withCovariance(new double[2][2]).analyze(data))
        .hasMessageContainingAll("covariance", "sign");
    assertThatThrownBy(() -> LOSS.with(Scheme.ALL_ROWS).withTrainShare(0.5).analyze(data))
        .hasMessageContaining("hold-out");
    assertThatThrownBy(
            () ->
                LOSS.with(Scheme.ALL_ROWS)
                    .with(OwnModel.fittedBy((x, y) -> rows -> rows.sum(1)))
                    .analyze(data))
        .hasMessageContaining("built-in learner");
    assertThatThrownBy(() -> LOSS.analyze(data).select(ErrorRate.fdr(0.1).with(Rule.KNOCKOFF_PLUS)))
        .hasMessageContaining("benjamini-hochberg");
  }
}
