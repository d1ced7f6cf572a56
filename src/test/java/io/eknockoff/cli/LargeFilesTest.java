package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.EKnockoff;
import io.eknockoff.Fixtures;
import io.eknockoff.Selection;
import io.eknockoff.benchmarks.LargeFiles;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.TableFiles;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.prepare.Preparation;
import io.eknockoff.prepare.Problem;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import io.eknockoff.tensor.Work;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole analyses of tables that are large enough to stay in their files. */
class LargeFilesTest {
  private static final int ROWS = 1000;
  private static final int WIDTH = 34_000;
  private static final Run RUN = Run.seeded(1);
  private static final ErrorRate RATE = ErrorRate.fdr(0.1);

  @TempDir static Path folder;
  private static Set<String> signals;
  private static Problem genotypes;

  @BeforeAll
  static void write() throws IOException {
    signals = LargeFiles.genotypes(folder.resolve("whole.bed"), ROWS, WIDTH, 0, 3);
    LargeFiles.genotypes(folder.resolve("gaps.bed"), ROWS, WIDTH, 0.05, 3);
    genotypes = read("whole.bed", "PHENOTYPE");
  }

  private static Problem read(String file, String target) {
    return Preparation.of(
            TableFiles.read(folder.resolve(file), ReadOptions.detect()),
            Fixtures.roles(target),
            RUN)
        .get(0);
  }

  private static Selection select(Features features, Target target) {
    return EKnockoff.withDefaults().analyze(Dataset.of(features, target)).select(RATE);
  }

  private static Features held(Features features) {
    return features.with(new DenseColumns(features.store().columns()));
  }

  private static void assertFinds(Selection selection, Set<String> truth, int least) {
    long right =
        selection.sets().stream()
            .filter(set -> set.members().stream().anyMatch(truth::contains))
            .count();
    assertThat(right)
        .isGreaterThanOrEqualTo(least)
        .isGreaterThanOrEqualTo(selection.sets().size() - 3L);
  }

  @Test
  void packedGenotypesGiveTheirSignalsInFewPasses() {
    assertThat(genotypes.features().store().isInFile()).isTrue();
    Work before = Work.soFar();
    Selection packed = select(genotypes.features(), genotypes.targets().get(0));
    assertThat(Work.soFar().since(before).passes()).isBetween(10L, 40L);
    assertFinds(packed, signals, 18);
  }

  @Test
  void aProductOfTwoVariantsCostsTheOthersNoSets() {
    Features features = genotypes.features();
    float[][] pair =
        features
            .store()
            .columns(
                signals.stream().sorted().limit(2).mapToInt(features.names()::indexOf).toArray());
    double[] y = genotypes.targets().get(0).values().clone();
    Vectors.axpy(0.8, Vectors.times(pair[0], pair[1]), y);
    Selection found = select(features, Target.numeric("y", y));
    assertThat(found.evidence().provenance()).containsEntry("model", "flexible");
    assertFinds(found, signals, 16);
  }

  @Test
  void floatsGiveTheSameAnswerInTheirFileAsInMemory() throws IOException {
    Set<String> truth = LargeFiles.floats(folder.resolve("floats.npy"), ROWS, WIDTH, 4);
    Problem floats = read("floats.npy", "" + (WIDTH + 1));
    assertThat(floats.features().store().isInFile()).isTrue();
    Selection mapped = select(floats.features(), floats.targets().get(0));
    assertFinds(mapped, truth, 29);
    assertThat(mapped.names())
        .isEqualTo(select(held(floats.features()), floats.targets().get(0)).names());
  }

  @Test
  void theLassoOfAShortlistIsOptimalOverAllColumns() {
    ColumnStore x = genotypes.features().store();
    Target target = genotypes.targets().get(0);
    LinearFit fit = Lasso.withDefaults().fit(x, target, new int[0], RUN);
    float[] residual = Vectors.minus(target.response()[0], fit.scores(x)[0]);
    double steepest =
        Arrays.stream(x.columns())
            .mapToDouble(column -> Math.abs(Vectors.dot(column, residual)) / ROWS)
            .max()
            .orElseThrow();
    assertThat(steepest / fit.penalty()).isCloseTo(1, within(2e-3));
  }

  @Test
  void aShortlistThatOverflowsDoesNotMakeNoiseLookPredictable() {
    ColumnStore x = genotypes.features().store();
    Target noise = Target.numeric("noise", Fixtures.columns(ROWS, 1, 0, 5)[0]);

    Lasso lasso = Lasso.withDefaults().withPenalties(12);
    LassoPath path = new LassoPath(x, noise, new int[0], lasso.folds(x, noise), RUN);
    lasso.choose(path);
    assertThat(path.explained()).isLessThan(0.02);
  }

  @Test
  void theLassoOfATallAndWideTableStopsBeforeNullColumnsFillTheMemory() throws IOException {
    Set<String> truth = LargeFiles.genotypes(folder.resolve("tall.bed"), 10 * ROWS, WIDTH, 0, 1);
    Problem tall = read("tall.bed", "PHENOTYPE");
    long productsOf2000Columns = 176_000_000;
    Run tight = new Run(1, RUN.threads(), productsOf2000Columns, RUN.listener());

    LinearFit fit =
        Lasso.withDefaults().fit(tall.features().store(), tall.targets().get(0), new int[0], tight);
    assertThat(Arrays.stream(fit.columns()).mapToObj(tall.features().names()::get))
        .filteredOn(truth::contains)
        .hasSizeGreaterThanOrEqualTo(18);
  }

  @ParameterizedTest
  @CsvSource({"800,2000,0.001", "20000,100,0"})
  void textThatIsTooLargeToHoldGivesTheSameFindings(int rows, int width, double missing)
      throws IOException {
    Path file = folder.resolve("large.csv");
    LargeFiles.text(file, rows, width, missing, 1);
    List<Selection> both = new ArrayList<>();
    for (long memory : new long[] {15_000_000, 1L << 30}) {
      Run run = new Run(1, 2, memory, (stage, done, total) -> {});
      Problem problem =
          Preparation.of(
                  TableFiles.read(file, ReadOptions.within(memory)), Fixtures.roles("y"), run)
              .get(0);
      assertThat(problem.features().store().isInFile()).isEqualTo(both.isEmpty());
      both.add(
          EKnockoff.withDefaults()
              .withMemory(rows > width ? memory : 1L << 30)
              .analyze(problem.features(), problem.targets())
              .get(0)
              .select(ErrorRate.kFwer(1, 0.001)));
    }
    assertThat(both.get(0).names()).isNotEmpty().isEqualTo(both.get(1).names());
  }

  @Test
  void aSignalThatShowsOnlyGivenAnotherIsFoundInAVeryWideTable() {
    double[][] x = Matrices.normals(WIDTH, 400, 5);
    double[] noise = Matrices.normals(1, 400, 6)[0];
    // The target is what the first column has beyond the last, so the last is uncorrelated with it.
    double[] y = IntStream.range(0, 400).mapToDouble(i -> x[0][i] + 0.5 * noise[i]).toArray();
    Vectors.axpy(1, x[WIDTH - 1], x[0]);
    assertThat(
            EKnockoff.withDefaults()
                .analyze(Fixtures.dataset(x, y))
                .select(ErrorRate.kFwer(1, 0.01))
                .names())
        .containsExactly("x1", "x" + WIDTH);
  }

  @Test
  void gapsAreFilledFromLinkedVariantsFarBetterThanByTheMean() {
    Problem gaps = read("gaps.bed", "PHENOTYPE");
    assertThat(gaps.notes())
        .anyMatch(note -> note.contains("in 34000 columns imputed from the variants next to them"));
    double lost =
        Arrays.stream(Indices.spread(500, WIDTH))
            .mapToDouble(
                j ->
                    1
                        - Math.pow(
                            Vectors.dot(
                                    gaps.features().store().column(j),
                                    genotypes.features().store().column(j))
                                / ROWS,
                            2))
            .average()
            .orElseThrow();
    // The mean loses the share that is missing.
    assertThat(lost).isLessThan(0.05 / 2);
    assertFinds(select(gaps.features(), gaps.targets().get(0)), signals, 18);
  }

  @Test
  void clustersAreWhitenedWithoutACopyOfTheTable() {
    double[] shared = Matrices.normals(1, ROWS / 4, 8)[0];
    double[] y = genotypes.targets().get(0).values();
    Target target =
        Target.numeric(
                "y", IntStream.range(0, ROWS).mapToDouble(i -> y[i] + shared[i / 4]).toArray())
            .withClusters(IntStream.range(0, ROWS).mapToObj(i -> i / 4).toList());
    assertFinds(
        EKnockoff.withDefaults()
            .withMemory(200_000_000)
            .analyze(Dataset.of(genotypes.features(), target))
            .select(RATE),
        signals,
        15);
  }

  @Test
  void theReportDrawsTheGenomeAndKeepsItsNamesText() throws IOException {
    for (String extension : List.of("bed", "fam")) {
      Files.copy(folder.resolve("whole." + extension), folder.resolve("named." + extension));
    }
    Files.write(
        folder.resolve("named.bim"),
        Files.readAllLines(folder.resolve("whole.bim")).stream()
            .map(line -> "<b>" + line)
            .toList());
    Path page = folder.resolve("page.html");
    Ran ran =
        Ran.of(
            "select",
            folder.resolve("named.bed"),
            "--target PHENOTYPE --format json --report",
            page);
    String lead = ran.selected(0).get(0);
    String[] line =
        Files.readAllLines(folder.resolve("whole.bim"))
            .get(Integer.parseInt(lead.substring(2)) - 1)
            .split("\t");
    assertThat(Files.readString(page))
        .contains(
            "Along the genome",
            String.format(
                Locale.ROOT, "%s at &lt;b&gt;%s:%,d", lead, line[0], Long.parseLong(line[3])))
        .doesNotContain("<b>");
    assertThat(ran.err()).containsPattern("The table was read in \\d+ passes");
  }
}
