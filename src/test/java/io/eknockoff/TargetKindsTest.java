package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.benchmarks.KindStudies;
import io.eknockoff.benchmarks.RowStudies;
import io.eknockoff.benchmarks.Study;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.random.RandomDataGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is particular to times, counts and grades, from the library. */
class TargetKindsTest {
  private static final EKnockoff LOSS = EKnockoff.withDefaults();
  private static final ErrorRate STRICT = ErrorRate.kFwer(1, 0.01);

  /** Null columns that were picked from many must not hide it, nor weak true ones add to it. */
  @ParameterizedTest
  @CsvSource({"400, 1000, 8, 8", "600, 400, 30, 5"})
  void theDispersionIsNearTheTrueOneAmongManyColumns(int rows, int width, int signals, int size) {
    LongFunction<Study> scores =
        seed ->
            new Study(
                Response.STRAIGHT.plant(
                    KindStudies.scores(rows, width, Response.STRAIGHT, 1)
                        .apply(seed)
                        .data()
                        .features(),
                    signals,
                    size,
                    (row, random) -> 0,
                    seed),
                Map.of());
    LongFunction<Study> counts = KindStudies.counts(scores, 3, 1, 0);
    double mean =
        IntStream.range(0, 4)
            .mapToObj(seed -> LOSS.analyze(counts.apply(seed).data()).provenance())
            .mapToDouble(notes -> Double.parseDouble(notes.get("dispersion")))
            .average()
            .orElseThrow();

    assertThat(mean).isCloseTo(1, within(0.45));
  }

  /** The target rises with a square and with either of two twins. */
  private static Study curvedWithTwins(long seed) {
    double[][] x = Fixtures.columns(700, 8, 0, seed);
    Arrays.setAll(x[1], i -> x[0][i] + 0.03 * x[1][i]);
    double[] score =
        IntStream.range(0, 700)
            .mapToDouble(i -> 0.6 * x[0][i] + 1.5 * Math.abs(x[4][i]) - 1.2)
            .toArray();
    return new Study(new Planted(Fixtures.dataset(x, score), Set.of("x1", "x2", "x5")), Map.of());
  }

  static Stream<Named<Study>> kinds() {
    LongFunction<Study> scores = TargetKindsTest::curvedWithTwins;
    return Stream.of(
        Named.of("survival", KindStudies.survival(scores, 0.3, 0).apply(1)),
        Named.of("counts", KindStudies.counts(scores, 3, 0.5, 0).apply(1)),
        Named.of("grades", KindStudies.grades(scores).apply(1)));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void everyKindFindsACurveAndASet(Study study) {
    assertThat(LOSS.analyze(study.data()).select(STRICT).sets())
        .extracting(set -> Set.copyOf(set.members()))
        .containsExactlyInAnyOrder(Set.of("x1", "x2"), Set.of("x5"));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1})
  void aTimeOrAGradeThatTheFeaturesAllButFixIsFound(double noise) {
    double[][] x = Fixtures.columns(400, 10, 0.3, 3);
    double[] y = Fixtures.response(x, noise, 3, 1, -1);
    boolean[] seen = new boolean[y.length];
    Arrays.fill(seen, 0, 320, true);
    for (Target target :
        List.of(
            Target.survival("y", Arrays.stream(y).map(Math::exp).toArray(), seen),
            Target.ordinal(
                "y",
                Arrays.stream(y)
                    .map(one -> Math.max(-2, Math.min(2, Math.floor(one))))
                    .toArray()))) {
      assertThat(
              LOSS.analyze(Dataset.of(Simulation.named(x), target))
                  .select(ErrorRate.kFwer(1, 1e-20))
                  .names())
          .containsExactly("x1", "x2");
    }
  }

  @Test
  void aFeatureThatOnlyGoesWithTheExposureIsNotSelected() {
    double[][] x = Fixtures.columns(500, 6, 0, 5);
    double[] logs = Matrices.normals(1, 500, 6)[0];
    Vectors.axpy(1, logs, x[3]);
    RandomDataGenerator random = new RandomDataGenerator(new Well19937c(5));
    double[] counts =
        IntStream.range(0, 500)
            .mapToDouble(i -> random.nextPoisson(2 * Math.exp(0.6 * logs[i] + 0.3 * x[0][i])))
            .toArray();
    Target target = Target.counts("y", counts, Arrays.stream(logs).map(Math::exp).toArray());
    assertThat(LOSS.analyze(Dataset.of(Simulation.named(x), target)).select(STRICT).names())
        .containsExactly("x1");
  }

  @Test
  void theStatisticOfAFewCarriersIsNearTheRootOfTheirLikelihoodRatio() {
    Target days = RowsTable.target("days");
    double[][] x =
        Stream.of(RowsTable.features().store().columns())
            .map(Vectors::doubles)
            .toArray(double[][]::new);
    x[3] = RowsTable.expected("days", "carriers");
    assertThat(LOSS.analyze(Dataset.of(Simulation.named(x), days)).feature("x4").statistic())
        .isCloseTo(RowsTable.number("days", "carriersRoot"), withinPercentage(20));
  }

  /** Nothing is whitened here, so the variance must allow for what the covariates take. */
  @Test
  void nullStatisticsOfATimeInClustersHaveUnitVarianceBesideManyCovariates() {
    LongFunction<Study> design =
        KindStudies.survival(RowStudies.subjects(60, Response.STRAIGHT, 0), 0.3, 0);
    double variance =
        IntStream.range(0, 10)
            .mapToObj(seed -> design.apply(seed).data())
            .map(
                data ->
                    Dataset.of(
                        data.features().withAdjusted(Features.defaultNames(30)), data.target()))
            .flatMap(data -> LOSS.analyze(data).features().stream().skip(30))
            .mapToDouble(feature -> Math.pow(feature.statistic(), 2))
            .average()
            .orElseThrow();
    assertThat(variance).isCloseTo(1, within(0.12));
  }
}
