package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.benchmarks.RealData;
import io.eknockoff.benchmarks.RowStudies;
import io.eknockoff.benchmarks.Study;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Target;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.Network;
import io.eknockoff.learner.Trees;
import io.eknockoff.method.Method;
import io.eknockoff.method.Scheme;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows that belong together, from the library, with every kind of target. */
class RowDesignsTest {
  private static final EKnockoff LOSS = EKnockoff.withDefaults();
  private static final ErrorRate STRICT = ErrorRate.kFwer(1, 0.01);
  private static final String DEPENDENT = "not independent";

  private static Evidence analysed(Target target) {
    return LOSS.analyze(Dataset.of(RowsTable.features(), target));
  }

  private static double[] statistics(Evidence found) {
    return found.features().stream().mapToDouble(FeatureEvidence::statistic).toArray();
  }

  static Stream<Arguments> textbookModels() {
    Target days = RowsTable.target("days");
    Target clustered = RowsTable.target("clustered");
    double[] weights = RowsTable.column("weight");
    return Stream.of(
        Arguments.of(days, "z"),
        Arguments.of(days.withWeights(weights), "weightedZ"),
        Arguments.of(days.withClusters(RowsTable.subjects()), "clusteredZ"),
        Arguments.of(RowsTable.target("count"), "z"),
        Arguments.of(RowsTable.target("grade"), "z"),
        Arguments.of(clustered.withClusters(RowsTable.subjects()), "z"),
        Arguments.of(
            clustered.withClusters(RowsTable.subjects()).withWeights(weights), "weightedZ"),
        Arguments.of(RowsTable.target("drifting").withTimes(RowsTable.column("time")), "z"));
  }

  /** Ours takes the larger of two variances, so it may be somewhat smaller. */
  @ParameterizedTest
  @MethodSource("textbookModels")
  void eachStatisticIsCloseToThatOfTheTextbookModelInR(Target target, String key) {
    double[] expected = RowsTable.expected(target.name(), key);
    List<FeatureEvidence> found = analysed(target).features();
    for (int j = 0; j < expected.length; j++) {
      double size = Math.abs(expected[j]);
      assertThat(Math.abs(found.get(j).statistic()))
          .as("x%d", j + 1)
          .isBetween(0.75 * size - 0.3, 1.1 * size + 0.3);
      if (size > 3) {
        assertThat(found.get(j).direction()).isEqualTo((int) Math.signum(expected[j]));
      }
    }
  }

  @Test
  void aKinshipOfFamiliesGivesWhatTheirClustersGive() {
    List<String> subjects = RowsTable.subjects();
    double[][] related =
        Matrices.of(
            subjects.size(),
            subjects.size(),
            (i, k) -> subjects.get(i).equals(subjects.get(k)) ? 1 : 0);
    eachStatisticIsCloseToThatOfTheTextbookModelInR(
        RowsTable.target("clustered").withKinship(related), "z");
  }

  @Test
  void unitsAndLabelsChangeNothing() {
    Target counts = RowsTable.target("count");
    double[] seconds =
        Arrays.stream(RowsTable.column("exposure")).map(one -> 86400 * one).toArray();
    assertThat(statistics(analysed(Target.counts("count", counts.values(), seconds))))
        .containsExactly(statistics(analysed(counts)), within(1e-2));
    Target y = RowsTable.target("clustered");
    double[] weights = RowsTable.column("weight");
    assertThat(
            statistics(
                analysed(y.withWeights(Arrays.stream(weights).map(one -> 1e6 * one).toArray()))))
        .containsExactly(statistics(analysed(y.withWeights(weights))), within(1e-3));
    assertThat(statistics(analysed(y.withWeights(Arrays.stream(weights).map(one -> 3).toArray()))))
        .isEqualTo(statistics(analysed(y)));
    assertThat(
            statistics(
                analysed(
                    y.withClusters(
                        RowsTable.subjects().stream()
                            .map(one -> -Integer.parseInt(one))
                            .toList()))))
        .isEqualTo(statistics(analysed(y.withClusters(RowsTable.subjects()))));
  }

  static Stream<Named<Study>> studies() {
    Response straight = Response.STRAIGHT;
    return Stream.of(
        Named.of("subjects", RowStudies.subjects(60, straight, 16).apply(1)),
        Named.of("drift", RowStudies.drift(straight, 24).apply(1)),
        Named.of("visits", RowStudies.visits(16).apply(1)),
        Named.of("survey", RowStudies.survey(12).apply(1)));
  }

  @ParameterizedTest
  @MethodSource("studies")
  void aDeclaredDesignGivesTheTruthWhereIgnoringItDoesNot(Study study) {
    Selection found = LOSS.analyze(study.data()).select(STRICT);
    assertThat(found.names()).containsExactlyInAnyOrderElementsOf(study.planted().truth());
    assertThat(found.doubts()).isEmpty();
    assertThat(
            study
                .planted()
                .truth()
                .containsAll(
                    LOSS.analyze(study.undeclared().data()).select(ErrorRate.fdr(0.1)).names()))
        .isFalse();
  }

  @Test
  void unaskedDependenceIsDoubtedAndIndependenceIsNot() {
    for (Method method : List.of(Method.LOSS, Method.SIGN, Method.MX)) {
      Function<Dataset, List<String>> doubts =
          data -> LOSS.with(method).analyze(data).select(ErrorRate.fdr(0.2)).doubts();
      assertThat(
              doubts.apply(
                  RowStudies.subjects(20, Response.STRAIGHT, 8).apply(2).undeclared().data()))
          .as("%s", method)
          .anyMatch(one -> one.contains(DEPENDENT));
      assertThat(doubts.apply(Fixtures.linear(600, 20, 2, 1, 1)))
          .noneMatch(one -> one.contains(DEPENDENT));
    }
    assertThat(
            LOSS.analyze(RowStudies.drift(Response.STRAIGHT, 16).apply(2).undeclared().data())
                .warnings())
        .anyMatch(one -> one.contains("order of the rows") && one.contains("withTimes"));
  }

  /** The wines' features drift along the table, and with them what a model misses. */
  @ParameterizedTest
  @ValueSource(ints = {139, 199})
  void aLackOfFitOnDriftingFeaturesIsNotTakenForDependence(int seed) throws IOException {
    Table wines = TableFiles.read(Fixtures.real("winequality-red.csv"), ReadOptions.detect());
    Planted planted =
        Response.SMOOTH.plant(
            RealData.features(wines, IntStream.range(0, 11)), 4, 12, Response.NORMAL, seed);
    assertThat(LOSS.analyze(planted.data()).warnings()).noneMatch(one -> one.contains(DEPENDENT));
  }

  @Test
  void aTargetOfWholeClustersIsTestedOnTheirMeans() {
    double[][] means = Fixtures.columns(80, 5, 0.3, 1);
    double[] y = Fixtures.response(means, 1, 1, 1, 0, -1);
    double[][] rows =
        Matrices.of(
            5, 160, (j, i) -> means[j][i / 2] + (i % 2 - 0.5) * means[(j + 1) % 5][79 - i / 2]);
    Target target =
        Target.numeric("y", IntStream.range(0, 160).mapToDouble(i -> y[i / 2]).toArray())
            .withClusters(IntStream.range(0, 160).mapToObj(i -> i / 2).toList());
    Evidence found = LOSS.analyze(Dataset.of(Simulation.named(rows), target));
    assertThat(statistics(found))
        .containsExactly(statistics(LOSS.analyze(Fixtures.dataset(means, y))), within(1e-2));
    assertThat(found.warnings()).anyMatch(one -> one.contains("80 clusters were tested as rows"));
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4})
  void onlyWhatMattersInEnoughEnvironmentsIsSelected(int atLeast) {
    Study study = RowStudies.environments(30, 0.3, atLeast, 8).apply(1);
    Evidence found = LOSS.analyze(study.data());
    assertThat(found.select(STRICT).names())
        .containsExactlyInAnyOrderElementsOf(study.planted().truth());
    assertThat(found.environments()).containsOnlyKeys("site 1", "site 2", "site 3", "site 4");
    for (String name : study.planted().truth()) {
      double[] each =
          found.environments().values().stream()
              .mapToDouble(one -> one.feature(name).pValue().orElseThrow())
              .sorted()
              .toArray();
      assertThat(found.feature(name).pValue().orElseThrow())
          .isCloseTo((5 - atLeast) * each[atLeast - 1], withinPercentage(1e-6));
    }
  }

  @Test
  void featuresThatAreConstantWithinClustersAreFound() {
    Study study = RowStudies.ofClusters(30).apply(1);
    assertThat(LOSS.analyze(study.data()).select(STRICT).names())
        .containsExactlyInAnyOrderElementsOf(study.planted().truth());
  }

  @Test
  void aWeekendIsFoundBesideTheWeeksSeasonAndNothingElseIs() {
    double[][] x = Fixtures.columns(350, 6, 0, 4);
    double[][] days = Matrices.normals(6, 7, 4);
    IntStream.range(1, 6).forEach(j -> Arrays.setAll(x[j], t -> x[j][t] + days[j][t % 7]));
    Arrays.setAll(x[0], t -> t % 7 > 4 ? 1 : 0);
    double[] y = Fixtures.response(x, 1, 4, 4);
    Arrays.setAll(y, t -> y[t] + days[1][t % 7] / 5);
    Target series =
        Target.numeric("y", y).withTimes(IntStream.range(0, 350).asDoubleStream().toArray());
    assertThat(
            LOSS.analyze(Dataset.of(Simulation.named(x), series))
                .select(ErrorRate.fdr(0.1))
                .names())
        .containsExactly("x1");
  }

  static Stream<Arguments> learnersAndTargets() {
    Target y = RowsTable.target("clustered").withClusters(RowsTable.subjects());
    return Stream.of(
            Lasso.withDefaults(),
            Trees.withDefaults(),
            KernelRidge.withDefaults(),
            Network.withDefaults().withEpochs(20).withLayers(8))
        .flatMap(
            learner ->
                Stream.of(
                        y,
                        RowsTable.target("days"),
                        RowsTable.target("count").withWeights(RowsTable.column("weight")),
                        RowsTable.target("grade").withTimes(RowsTable.column("time")))
                    .map(target -> Arguments.of(learner, Named.of(target.name(), target))));
  }

  @ParameterizedTest
  @MethodSource("learnersAndTargets")
  void everyLearnerTakesEveryKindAndDesignInBothSchemes(Learner learner, Target target) {
    for (Scheme scheme : List.of(Scheme.ALL_ROWS, Scheme.BLOCKS)) {
      Evidence found =
          LOSS.with(learner).with(scheme).analyze(Dataset.of(RowsTable.features(), target));
      assertThat(found.feature("x1").pValue().orElseThrow()).as("%s", scheme).isLessThan(0.1);
      assertThat(found.select(STRICT).names()).as("%s", scheme).isSubsetOf("x1", "x2", "x5");
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "LOSS")
  void aMethodThatCannotHonourADesignNamesOneThatCan(Method method) {
    Target y = RowsTable.target("clustered");
    for (Target target :
        List.of(
            y.withClusters(RowsTable.subjects()),
            y.withTimes(RowsTable.column("time")),
            y.withEstimatedKinship(),
            y.withWeights(RowsTable.column("weight")),
            y.withEnvironments(IntStream.range(0, y.rows()).mapToObj(i -> "e" + i % 2).toList()))) {
      assertThatThrownBy(() -> LOSS.with(method).analyze(Dataset.of(RowsTable.features(), target)))
          .isInstanceOf(InputException.class)
          .hasMessage(
              "Method %s cannot allow for %s; use loss.",
              Text.label(method), target.design().parts().get(0));
    }
  }

  @Test
  void whatCannotBeADesignOrATargetIsRefused() {
    double[] numbers = IntStream.range(0, 20).asDoubleStream().toArray();
    Target y = Target.numeric("y", numbers);
    List<String> two = IntStream.range(0, 20).mapToObj(i -> "g" + i % 2).toList();
    Map<String, ThrowingCallable> cases = new LinkedHashMap<>();
    cases.put("only 2 clusters", () -> y.withClusters(two));
    cases.put("20 rows but 3 times", () -> y.withTimes(new double[3]));
    cases.put("the same time", () -> y.withTimes(new double[20]));
    cases.put("weight 0 in row 1", () -> y.withWeights(numbers));
    cases.put("1 to 2 environments, not in 3", () -> y.withEnvironments(two, 3));
    cases.put("not symmetric", () -> y.withKinship(Matrices.of(20, 20, (i, k) -> i)));
    cases.put(
        "not their distances", () -> y.withKinship(Matrices.of(20, 20, (i, k) -> Math.abs(i - k))));
    cases.put("cannot be combined", () -> y.withTimes(numbers).withEstimatedKinship());
    cases.put("count 0.5 in row 2", () -> Target.counts("y", new double[] {1, 0.5}));
    cases.put("only 0 events", () -> Target.survival("y", numbers, new boolean[20]));
    cases.put("lacks these of its grades: g1", () -> Target.ordinal("y", two, List.of("g0", "g2")));
    cases.forEach(
        (part, call) ->
            assertThatThrownBy(call).isInstanceOf(InputException.class).hasMessageContaining(part));
  }

  @Test
  void aWhiteningThatLeavesCorrelationIsSaidToBeDistrusted() {
    LongFunction<Study> series = RowStudies.unequal(50, 6, 0.8, 12);
    String note = "only the 50 clusters as independent";
    assertThat(LOSS.analyze(series.apply(1).data()).warnings()).anyMatch(one -> one.contains(note));
    assertThat(LOSS.analyze(RowStudies.unequal(50, 6, 0, 12).apply(1).data()).warnings())
        .noneMatch(one -> one.contains(note));
  }
}
