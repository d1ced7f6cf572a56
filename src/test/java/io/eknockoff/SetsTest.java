package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import io.eknockoff.cli.Ran;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.io.WholeFile;
import io.eknockoff.learner.Learners;
import io.eknockoff.method.Scheme;
import io.eknockoff.pipeline.Pipelines;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.Indices;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;

class SetsTest {
  private static final EKnockoff LOSS = EKnockoff.withDefaults();
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 0.01);

  @TempDir Path folder;

  /** x1 and x2 are noisy copies of each other, and x3 stands alone. */
  private static double[][] twins() {
    double[][] x = Fixtures.columns(400, 12, 0, 1);
    Arrays.setAll(x[1], i -> x[0][i] + 0.18 * x[1][i]);
    return x;
  }

  /** The twins matter equally, so that neither can be ruled out. */
  private static Dataset straight() {
    return Fixtures.dataset(twins(), Fixtures.response(twins(), 1, 1, 0.2, 0.2, 0.8));
  }

  private static List<Set<String>> members(Selection found) {
    return found.sets().stream().map(set -> Set.copyOf(set.members())).toList();
  }

  @ParameterizedTest
  @CsvSource({"0", "1", "2"})
  void twinsThatHideEachOtherAreOneSet(int cuts) {
    Dataset number = Fixtures.dataset(twins(), Fixtures.response(twins(), 1, 3, 0.3, 0.3, 0.8));
    Dataset data =
        cuts == 0 ? number : Fixtures.cut(number, Arrays.copyOf(new double[] {-0.3, 0.7}, cuts));
    Selection found = LOSS.analyze(data).select(RATE);

    assertThat(found.names()).containsExactly("x3");
    assertThat(members(found)).containsExactly(Set.of("x3"), Set.of("x1", "x2"));
    assertThat(found.sets().get(1).weights().stream().mapToDouble(w -> w).sum())
        .isCloseTo(1, within(1e-12));
    assertThat(found.memberColumns()).containsExactly(0, 1, 2);
    assertThat(found.leadColumns()).hasSize(2).contains(2);
  }

  @Test
  void aCurvedTargetGetsItsSetsFromConditionalTests() {
    double[][] x = twins();
    double[] y = straight().target().values().clone();
    Arrays.setAll(y, i -> y[i] + 0.4 * x[2][i] * x[2][i]);
    Evidence evidence = LOSS.analyze(Fixtures.dataset(x, y));

    assertThat(evidence.provenance()).containsEntry("sets", "by conditional tests");
    assertThat(members(evidence.select(RATE)))
        .containsExactlyInAnyOrder(Set.of("x3"), Set.of("x1", "x2"));
  }

  @Test
  void takingOutACurveBesideAStrongBinaryColumnCreditsNoOther() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] x = Matrices.of(12, 2000, (j, i) -> random.nextInt(2));
    // A null column that goes with the product, but with neither factor.
    Arrays.setAll(x[4], i -> random.nextInt(4) > 0 ? x[4][i] : x[0][i] == x[1][i] ? 0 : 1);
    for (int seed = 1; seed <= 4; seed++) {
      double[] y = Fixtures.response(x, 1, seed, 0, 0, 0, 3);
      Arrays.setAll(y, i -> y[i] + (x[0][i] == x[1][i] ? 0 : 1.2));
      assertThat(members(LOSS.analyze(Fixtures.dataset(x, y)).select(RATE)))
          .containsExactlyInAnyOrder(Set.of("x1"), Set.of("x2"), Set.of("x4"));
    }
  }

  @Test
  void aCurveElsewhereLeavesGenotypesToTheSparseModels() {
    double[][] normal = twins();
    double[][] x =
        Matrices.of(
            normal.length,
            normal[0].length,
            (j, i) -> j == 2 ? normal[j][i] : Math.signum(Math.rint(normal[j][i])));
    double[] y = Fixtures.response(x, 1, 1, 0.3, 0.3, 0.8);
    Arrays.setAll(y, i -> y[i] + 0.4 * x[2][i] * x[2][i]);
    Evidence evidence = LOSS.analyze(Fixtures.dataset(x, y));

    assertThat(evidence.provenance().get("sets"))
        .startsWith("by sparse models where no curve is near");
    assertThat(members(evidence.select(RATE)))
        .containsExactlyInAnyOrder(Set.of("x3"), Set.of("x1", "x2"));
  }

  @ParameterizedTest
  @CsvSource({
    "lasso,blocks,1",
    "lasso,hold-out,1",
    "lasso,hold-out,3",
    "dnn,blocks,1",
    "krr,blocks,1"
  })
  void everyLearnerFindsTheTwinsOnHeldOutRows(String learner, String scheme, int repeats) {
    double[][] x = Fixtures.columns(700, 12, 0, 1);
    Arrays.setAll(x[1], i -> x[0][i] + 0.13 * x[1][i]);
    Selection found =
        LOSS.with(Choices.of("", learner, Learners.class).withDefaults())
            .with(Choices.of("", scheme, Scheme.class))
            .withRepeats(repeats)
            .analyze(Fixtures.dataset(x, Fixtures.response(x, 1, 1, 0.25, 0.25, 0.8)))
            .select(RATE);

    assertThat(found.names()).containsExactly("x3");
    assertThat(members(found)).containsExactlyInAnyOrder(Set.of("x3"), Set.of("x1", "x2"));
  }

  @Test
  void aPreprocessorKeepsTheLeadsOrAllMembers() {
    Selection found = LOSS.analyze(straight()).select(RATE);
    DataSet leads = new DataSet(Nd4j.arange(12).reshape(1, 12), Nd4j.zeros(1, 1));
    DataSet members = leads.copy();
    Pipelines.keepingLeads(found).preProcess(leads);
    Pipelines.keepingMembers(found).preProcess(members);

    assertThat(leads.getFeatures().toIntVector())
        .containsExactly(found.sets().get(1).lead().equals("x1") ? 0 : 1, 2);
    assertThat(members.getFeatures().toIntVector()).containsExactly(0, 1, 2);
  }

  @Test
  void aSetNamesAGroupsColumnsAndNeverACovariate() {
    Features features =
        straight().features().withGroup("pair", List.of("x2", "x7")).withAdjusted(List.of("x3"));

    assertThat(members(LOSS.analyze(Dataset.of(features, straight().target())).select(RATE)))
        .containsExactly(Set.of("x1", "x2", "x7"));
  }

  @Test
  void fewRowsGiveEverySignalWhateverTheSeedAndTheOrder() {
    double[][] x = Fixtures.columns(200, 1200, 0, 1);
    Dataset data =
        Fixtures.dataset(
            x, Fixtures.response(x, 1, 1, DoubleStream.generate(() -> 0.6).limit(10).toArray()));
    Selection found = LOSS.analyze(data).select(RATE);
    Selection shuffled =
        LOSS.withSeed(9)
            .analyze(data.take(Indices.shuffled(200, new SplittableRandom(2))))
            .select(RATE);

    assertThat(found.names()).isEqualTo(Features.defaultNames(10)).isEqualTo(shuffled.names());
    assertThat(shuffled.evidence().heldOutFit().orElseThrow())
        .isCloseTo(found.evidence().heldOutFit().orElseThrow(), within(1e-3));
  }

  @Test
  void whereNothingCanBeNamedTheFitIsStated() {
    double[][] x = Fixtures.columns(40, 400, 0, 1);
    double[] factor = Fixtures.columns(40, 1, 0, 2)[0];
    Stream.of(x).forEach(column -> Vectors.axpy(2, factor, column));
    Selection found =
        LOSS.analyze(Fixtures.dataset(x, Fixtures.response(new double[][] {factor}, 1, 1, 2)))
            .select(RATE);

    assertThat(found.sets()).isEmpty();
    assertThat(found.warnings())
        .anyMatch(note -> note.matches(".*together explain \\d+%, but 40 rows cannot say which.*"));
  }

  @Test
  void everyFormatShowsTheSetsAndKeepsNamesAsText() throws IOException {
    Path table = folder.resolve("twins.csv");
    List<double[]> columns =
        List.of(twins()[0], twins()[1], twins()[2], straight().target().values());
    WholeFile.write(
        table, out -> CsvOutput.numbers(out, List.of("<b>a", "<b>b", "c", "y"), columns));
    Path page = folder.resolve("page.html");
    String flags = "--target y --kfwer 1 --alpha 0.05";

    assertThat(Ran.of("select", table, flags, "--report", page).out())
        .startsWith("2 sets found for y")
        .contains("false sets is at most 5%", "at least one of <b>", "1 of 3 features selected");
    assertThat(Files.readString(page))
        .contains("at least one of &lt;b&gt;", "class='bar'")
        .doesNotContain("<b>");
    assertThat(
            Ran.of("select", table, flags, "--format csv")
                .out()
                .lines()
                .map(line -> line.split(",")[12]))
        .containsExactly("set", "2", "2", "1");
    JsonObject set =
        Ran.of("select", table, flags, "--format json")
            .result(0)
            .getAsJsonArray("sets")
            .get(1)
            .getAsJsonObject();
    assertThat(set.keySet()).containsExactly("members", "lead", "pValue", "weights");
    assertThat(set.getAsJsonArray("members").asList()).hasSize(2).startsWith(set.get("lead"));
  }

  @ParameterizedTest
  @CsvSource({"wdbc.data,2", "Hitters.csv,Salary", "hs1940_chr1.raw,PHENOTYPE"})
  void realTablesGetSeveralSets(String file, String target) {
    JsonObject result =
        Ran.of("select", Fixtures.real(file), "--format json --target", target).result(0);

    // On the mice two penalties tie, so the weakest sets differ with the processor's rounding.
    assertThat(result.getAsJsonArray("sets").asList())
        .filteredOn(set -> set.getAsJsonObject().getAsJsonArray("members").size() <= 20)
        .hasSizeGreaterThan(1);
  }

  /** x1 to x8 matter, and x9 is their total with a little noise. */
  @Test
  void aTotalIsNotNamedInPlaceOfItsItems() {
    double[][] x = Fixtures.columns(600, 30, 0, 3);
    Arrays.setAll(
        x[8],
        i -> 0.2 * x[8][i] + IntStream.range(0, 8).mapToDouble(j -> x[j][i]).sum() / Math.sqrt(8));
    Selection found =
        LOSS.analyze(
                Fixtures.dataset(
                    x, Fixtures.response(x, 1, 1, .25, .25, .25, .25, .25, .25, .25, .25)))
            .select(RATE);

    assertThat(found.names()).isEmpty();
    assertThat(members(found))
        .singleElement()
        .satisfies(set -> assertThat(set).contains("x1", "x8", "x9"));
  }

  @Test
  void aNumberIsNotNamedInPlaceOfTheCategoryThatItFollows() {
    double[][] z = Fixtures.columns(600, 3, 0, 4);
    double[] effect = IntStream.range(0, 600).mapToDouble(i -> (i % 8 - 3.5) / 2).toArray();
    Features features =
        Features.builder()
            .categorical("kind", IntStream.range(0, 600).mapToObj(i -> "level" + i % 8).toList())
            .numeric(
                "number",
                IntStream.range(0, 600).mapToDouble(i -> effect[i] + 0.2 * z[0][i]).toArray())
            .numeric("other", z[1])
            .build();
    double[] y = IntStream.range(0, 600).mapToDouble(i -> 0.3 * effect[i] + z[2][i]).toArray();
    Selection found = LOSS.analyze(Dataset.of(features, Target.numeric("y", y))).select(RATE);

    assertThat(found.names()).isEmpty();
    assertThat(members(found)).containsExactly(Set.of("kind", "number"));
  }

  /** Any few of x1 to x20 separate the classes. */
  @Test
  void classesThatManyColumnsSeparateAreTestedOnHeldOutRows() {
    double[][] x = Fixtures.columns(400, 30, 0, 1);
    double[] y = IntStream.range(0, 400).mapToDouble(i -> i % 2).toArray();
    Stream.of(x).limit(20).forEach(column -> Vectors.axpy(1.7, y, column));
    Dataset data = Fixtures.cut(Fixtures.dataset(x, y), 0.5);
    Evidence evidence = LOSS.analyze(data);
    Selection found = evidence.select(ErrorRate.fdr(0.1));

    assertThat(LOSS.with(Scheme.ALL_ROWS).analyze(data).select(ErrorRate.fdr(0.1)).sets())
        .isEmpty();
    assertThat(evidence.provenance()).containsEntry("scheme", "blocks");
    assertThat(found.warnings()).anyMatch(note -> note.startsWith("The classes are so far apart"));
    assertThat(Arrays.stream(found.memberColumns())).isNotEmpty().allMatch(j -> j < 20);
    assertThat(members(LOSS.withSeed(9).analyze(data).select(ErrorRate.fdr(0.1))))
        .isEqualTo(members(found));
  }
}
