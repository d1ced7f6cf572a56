package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.Fixtures;
import io.eknockoff.RowsTable;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The flags for rows that belong together, and for times, counts and grades. */
class RowFlagsTest {
  private static final String JSON = "--kfwer 1 --alpha 0.01 --format json";
  private static final Path EVENTS = Path.of("src/test/resources/files/time-to-event.csv");
  @TempDir Path folder;

  /** The fixture with the cells of one column rewritten. */
  private Path edited(String column, UnaryOperator<String> edit) throws IOException {
    List<String> lines = new ArrayList<>(Files.readAllLines(RowsTable.FILE));
    int at = List.of(lines.get(0).split(",")).indexOf(column);
    for (int i = 1; i < lines.size(); i++) {
      String[] cells = lines.get(i).split(",", -1);
      cells[at] = edit.apply(cells[at]);
      lines.set(i, String.join(",", cells));
    }
    return Files.write(Files.createTempFile(folder, "rows", ".csv"), lines);
  }

  private static Ran select(Path file, Object... flags) {
    return Ran.of(
        Stream.concat(Stream.of("select", file, "--features x*", JSON), Stream.of(flags))
            .toArray());
  }

  private static double[] statistics(Ran ran) {
    return ran.result(0).getAsJsonArray("features").asList().stream()
        .mapToDouble(one -> one.getAsJsonObject().get("statistic").getAsDouble())
        .toArray();
  }

  private static void assertAsLibrary(Ran ran, Target target) {
    assertThat(statistics(ran))
        .containsExactly(
            EKnockoff.withDefaults()
                .analyze(Dataset.of(RowsTable.features(), target))
                .features()
                .stream()
                .mapToDouble(FeatureEvidence::statistic)
                .toArray(),
            within(1e-3));
  }

  @Test
  void aPatternOfCovariatesPassesOverTheTargetAndItsEvent() {
    assertThat(
            Ran.of("select", EVENTS, "--target time --event status --features a --adjust *t*", JSON)
                .out())
        .doesNotContain("covariate\"");
  }

  @Test
  void theLossOfClusteredRowsIsInTheTargetsOwnUnits() {
    double[][] x = Fixtures.columns(2000, 3, 0, 1);
    double[] y = Fixtures.response(x, 1, 1, 1);
    double[] shared = Fixtures.columns(200, 1, 0, 2)[0];
    Arrays.setAll(y, i -> y[i] + 3 * shared[i / 10]);
    Target target =
        Target.numeric("y", y)
            .withClusters(IntStream.range(0, y.length).mapToObj(i -> i / 10).toList());
    Evidence found =
        EKnockoff.withDefaults().analyze(Dataset.of(Fixtures.dataset(x, y).features(), target));
    // A fresh draw of a standard normal with a weight of 1 adds twice its variance.
    assertThat(found.feature("x1").lossIncrease().orElseThrow()).isCloseTo(2, within(0.3));
    assertThat(found.provenance()).containsEntry("held-out fit", "on whitened rows");
  }

  @Test
  void aFeatureThatOnlyBearsOnTheCensoringIsNotSelected() {
    assertThat(Ran.of("select", EVENTS, "--target time --event status", JSON).selected(0))
        .containsExactly("a");
    for (String target : List.of("time", "status")) {
      assertThat(Ran.of("select", EVENTS, "--target", target).err())
          .contains("use --target time --event status");
    }
  }

  @ParameterizedTest
  @CsvSource({"0,1", "1,2", "FALSE,TRUE", "alive,dead", "0:LIVING,1:DECEASED"})
  void everyUsualCodingOfAnEventReadsAlike(String censored, String seen) throws IOException {
    Ran ran =
        select(
            edited("status", cell -> cell.equals("1") ? seen : censored),
            "--target days --event status");
    assertAsLibrary(ran, RowsTable.target("days"));
    assertThat(ran.err()).contains("where 'status' is " + seen);
  }

  @Test
  void countsGradesWeightsAndClustersAreThoseOfTheLibrary() throws IOException {
    assertAsLibrary(
        select(RowsTable.FILE, "--target count --task count --exposure exposure"),
        RowsTable.target("count"));
    List<String> words = List.of("none", "mild", "fair", "bad", "severe");
    Path worded = edited("grade", cell -> words.get(Integer.parseInt(cell) - 1));
    assertAsLibrary(
        select(worded, "--target grade --order", String.join(",", words)),
        RowsTable.target("grade"));
    select(worded, "--target grade --task ordinal").assertRefused("--order");
    select(worded, "--target grade --order none,mild").assertRefused("bad, fair, severe");
    assertAsLibrary(
        select(RowsTable.FILE, "--target clustered --cluster subject --weights weight"),
        RowsTable.target("clustered")
            .withClusters(RowsTable.subjects())
            .withWeights(RowsTable.column("weight")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "yyyy-MM-dd",
        "dd/MM/yyyy",
        "M/d/yyyy",
        "d MMM yyyy",
        "yyyy-MM-dd'T'HH:mm:ss'Z'",
        "M/d/yyyy h:mm a"
      })
  void datesOrderTheRowsAsTheirNumbersDo(String layout) throws IOException {
    DateTimeFormatter format = DateTimeFormatter.ofPattern(layout, Locale.US);
    int hours = layout.contains("mm") ? 5 : 24;
    Path dated =
        edited(
            "time",
            cell ->
                LocalDateTime.of(2023, 11, 5, 0, 0)
                    .plusHours(hours * Long.parseLong(cell))
                    .format(format));
    assertAsLibrary(
        select(dated, "--target drifting --time time"),
        RowsTable.target("drifting").withTimes(RowsTable.column("time")));
  }

  @Test
  void datesThatCanBeReadInTwoOrdersAreRefused() throws IOException {
    Path dated =
        edited(
            "time",
            cell ->
                Text.format(
                    "%d/%d/2024",
                    1 + Integer.parseInt(cell) % 12, 1 + Integer.parseInt(cell) / 41));
    select(dated, "--target drifting --time time").assertRefused("not certain", "2024-03-31");
  }

  @Test
  void aKinshipIsMatchedByItsNamesOrElseByItsOrder() throws IOException {
    List<String> subjects = RowsTable.subjects();
    int n = subjects.size();
    double[][] related =
        Matrices.of(n, n, (i, k) -> i == k ? 1 : subjects.get(i).equals(subjects.get(k)) ? 0.5 : 0);
    Target target = RowsTable.target("clustered").withKinship(related);
    Function<double[], String> line =
        row -> Arrays.stream(row).mapToObj(Text::plain).collect(Collectors.joining("\t"));
    Path bare = Files.write(folder.resolve("bare.txt"), Stream.of(related).map(line).toList());
    Ran ordered = select(RowsTable.FILE, "--target clustered --kinship", bare);
    assertAsLibrary(ordered, target);
    assertThat(ordered.err()).contains("matched by their order");

    Path edited = folder.resolve("edited.txt");
    Files.writeString(edited, Files.readString(bare).replace("\n", "\t\n"));
    assertAsLibrary(select(RowsTable.FILE, "--target clustered --kinship", edited), target);
    Files.writeString(edited, Files.readString(bare).replaceFirst("\t0\t", "\tinf\t"));
    select(RowsTable.FILE, "--target clustered --kinship", edited)
        .assertRefused("edited.txt", "'inf' in line 1");

    int[] byTime = Indices.order(RowsTable.column("time"));
    List<String> names = IntStream.rangeClosed(1, n).mapToObj(time -> "s" + time).toList();
    List<String> lines = new ArrayList<>(List.of("id\t" + String.join("\t", names)));
    IntStream.range(0, n)
        .forEach(
            i ->
                lines.add(
                    names.get(i) + "\t" + line.apply(Indices.take(related[byTime[i]], byTime))));
    Path named = Files.write(folder.resolve("named.tsv"), lines);
    assertAsLibrary(
        select(edited("time", cell -> "s" + cell), "--target clustered --kinship", named), target);
    select(
            edited("time", cell -> cell.equals("7") ? "t7" : "s" + cell),
            "--target clustered --kinship",
            named)
        .assertRefused("lacks", "t7");
    select(
            RowsTable.FILE,
            "--target clustered --kinship",
            Files.write(bare, Stream.of(related).skip(5).map(line).toList()))
        .assertRefused("not square");
  }

  @Test
  void unaskedAWarningNamesTheFlagAndTheColumn() {
    Ran subjects = select(RowsTable.FILE, "--target clustered");
    assertThat(subjects.err()).contains("add --cluster subject");
    assertThat(subjects.result(0).get("doubts").toString()).contains("not independent");
    assertThat(select(RowsTable.FILE, "--target drifting").err()).contains("add --time time");
    assertThat(select(RowsTable.FILE, "--target grade --task ordinal").err())
        .doesNotContain("not independent");
    assertThat(select(RowsTable.FILE, "--target clustered --cluster subject").err())
        .doesNotContain("add --cluster");
  }

  @Test
  void theProteinsAreOfSeventyTwoMice() {
    Object[] command = {
      "select",
      Fixtures.real("Data_Cortex_Nuclear.csv"),
      "--target Genotype --exclude Treatment,Behavior,class,label --format json"
    };
    assertThat(Ran.of(command).err()).contains("add --cluster MouseID");
    Ran byMouse = Ran.of(ArrayUtils.add(command, "--cluster MouseID"));
    assertThat(byMouse.err()).contains("72 clusters were tested as rows");
    assertThat(byMouse.result(0).get("sets").toString()).contains("APP_N");
  }

  @Test
  void eachEnvironmentsEvidenceIsShown() throws IOException {
    Path sites = edited("time", cell -> Integer.parseInt(cell) % 2 == 0 ? "east" : "<west>");
    Path page = folder.resolve("report.html");
    Ran ran = select(sites, "--target count --exposure exposure --environment time --report", page);
    assertThat(ran.selected(0)).containsExactly("x1", "x2");
    assertThat(ran.result(0).getAsJsonArray("environments").asList())
        .extracting(one -> one.getAsJsonObject().get("name").getAsString())
        .containsExactly("<west>", "east");
    assertThat(page).content().contains("&lt;west&gt;").doesNotContain("<west>");
    assertThat(Ran.of("select", sites, "--features x* --target count --environment time").out())
        .contains("east", "<west>");
  }

  @Test
  void rowsWithoutADesignAreCountedAndBadValuesRefused() throws IOException {
    long fours = Arrays.stream(RowsTable.column("weight")).filter(one -> one == 4).count();
    Map<String, String> notes = Map.of("", "no value for 'weight'", "0", "0 for 'weight'");
    for (Map.Entry<String, String> note : notes.entrySet()) {
      assertThat(
              select(
                      edited("weight", cell -> cell.replace("4", note.getKey())),
                      "--target grade --weights weight")
                  .err())
          .contains(fours + " of 480 rows have " + note.getValue());
    }
    select(edited("weight", cell -> cell.replace("4", "-4")), "--target grade --weights weight")
        .assertRefused("'-4'", "line");
    select(RowsTable.FILE, "--target clustered --task count").assertRefused("no count");
    select(RowsTable.FILE, "--target days --event grade").assertRefused("must hold 1 where");
    select(RowsTable.FILE, "--target days --event status --task count")
        .assertRefused("different kinds");
    select(RowsTable.FILE, "--target days --cluster weight").assertRefused("only 4 clusters");
    select(RowsTable.FILE, "--target days --cluster time").assertRefused("makes no clusters");
    select(RowsTable.FILE, "--target days --at-least 2").assertRefused("--environment");
    select(RowsTable.FILE, "--target days --environment subject")
        .assertRefused("Environment '1'", "merge");
    select(RowsTable.FILE, "--target days --cluster subject --method sign")
        .assertRefused("use loss");
  }
}
