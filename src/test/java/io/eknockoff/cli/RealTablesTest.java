package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.data.Features;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.TableFiles;
import io.eknockoff.prepare.Preparation;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RealTablesTest {
  private static final String JSON = "--kfwer 1 --alpha 0.01 --format json";

  @TempDir Path folder;

  /** 200 rows in which y depends on a and on the colour; b is a's noisy copy. */
  private Path table(UnaryOperator<String> edit) throws IOException {
    double[][] x = Fixtures.columns(200, 4, 0, 1);
    String rows =
        IntStream.range(0, 200)
            .mapToObj(
                i ->
                    Text.format(
                        "s%d,2020-01-%02d,%.4f,%.4f,%s,%.4f\n",
                        i,
                        1 + i % 28,
                        x[0][i],
                        x[0][i] + x[1][i],
                        List.of("red", "green", "blue").get(i % 3),
                        20 + x[0][i] + (i % 3 == 1 ? 2 : 0) + x[2][i]))
            .collect(Collectors.joining());
    return Files.writeString(
        Files.createTempFile(folder, "table", ".csv"),
        edit.apply("sample,day,a,b,colour,y\n" + rows));
  }

  private static String cell(String text, int row, int column, String value) {
    return text.replaceFirst(
        "(?m)^(s" + row + ",(?:[^,\n]*,){" + (column - 1) + "})[^,\n]*", "$1" + value);
  }

  @Test
  void textIsACategoryAndIdentifiersAndDatesAreSetAsideWithANote() throws IOException {
    Ran ran = Ran.of("select", table(text -> text), "--target y", JSON);
    assertThat(ran.selected(0)).containsExactly("a", "colour");
    assertThat(ran.result(0).getAsJsonArray("features")).hasSize(3);
    assertThat(ran.err()).contains("identifiers", "sample", "dates", "day", "colour (3 levels)");
  }

  @Test
  void missingValuesAreCountedOrRefused() throws IOException {
    Path file =
        table(text -> cell(cell(cell(cell(text, 3, 5, "NA"), 4, 2, ""), 5, 2, "?"), 6, 3, "n/a"));
    Ran ran = Ran.of("select", file, "--target y", JSON);
    assertThat(ran.selected(0)).containsExactly("a", "colour");
    assertThat(ran.result(0).get("warnings").toString())
        .contains("1 of 200 rows", "3 missing values in 2 columns", "a (2)");
    Ran.of("select", file, "--target y --strict").assertRefused("line 5", "--strict");
  }

  @Test
  void imputingFollowsTheNeighboursAndIgnoresTheTarget() throws IOException {
    Path file = table(text -> cell(cell(text, 4, 2, ""), 4, 3, "4"));
    Features filled =
        Preparation.of(
                TableFiles.read(file, ReadOptions.detect()), Fixtures.roles("y"), Run.seeded(1))
            .get(0)
            .features();
    assertThat(filled.columns().get(0).restore(filled.store().column(0))[4])
        .isCloseTo(2, within(0.4));
    Files.writeString(file, cell(Files.readString(file), 4, 5, "99"));
    assertThat(
            Preparation.of(
                    TableFiles.read(file, ReadOptions.detect()), Fixtures.roles("y"), Run.seeded(1))
                .get(0)
                .features()
                .store()
                .columns())
        .isDeepEqualTo(filled.store().columns());
  }

  @Test
  void columnsAreChosenByNameNumberOrPatternAndTyposGetASuggestion() throws IOException {
    Path file = table(text -> text);
    assertThat(
            Ran.of("select", file, "--target 6 --features a,col* --adjust b --log-target", JSON)
                .selected(0))
        .containsExactly("a", "colour");
    assertThat(
            Ran.of("select", file, "--target y --exclude 1-2 --group both=a,b", JSON).selected(0))
        .containsExactly("both", "colour");
    Ran.of("select", file, "--target y --exclude color").assertRefused("did you mean 'colour'?");
    Ran.of("select", file, "--target a --log-target").assertRefused("no logarithm");
    Ran.of("select", table(text -> cell(text, 9, 3, "high")), "--target y")
        .assertRefused("'b'", "'high'", "line 11");
  }

  @Test
  void aColumnThatGivesTheTargetAwayAndRepeatedRowsAreWarnedOf() throws IOException {
    Path file =
        table(
            text ->
                text.replaceAll("(?m),([\\d.]+)$", ",$1,$1").replace(",y\n", ",y,copy\n")
                    + "t,2020-01-01,1,1,red,5,5\n".repeat(3));
    assertThat(Ran.of("select", file, "--target y").err())
        .contains("give the target away", "copy", "2 of 203 rows repeat");
  }

  @Test
  void featuresInRowsWithTheTargetInASecondFileGiveTheSameResult() throws IOException {
    Path file = table(text -> text);
    List<List<String>> rows =
        Files.readAllLines(file).stream().map(line -> List.of(line.split(","))).toList();
    Path sideways =
        Files.write(
            folder.resolve("rows.tsv"),
            IntStream.of(0, 2, 3, 4)
                .mapToObj(
                    j -> rows.stream().map(row -> row.get(j)).collect(Collectors.joining("\t")))
                .toList());
    Path targets =
        Files.write(
            folder.resolve("y.csv"),
            IntStream.rangeClosed(0, 200)
                .mapToObj(i -> rows.get(i == 0 ? 0 : 201 - i))
                .map(row -> row.get(0) + "," + row.get(5))
                .toList());
    assertThat(
            Ran.of("select", sideways, "--transpose --target y --target-file", targets, JSON)
                .result(0)
                .get("features"))
        .isEqualTo(Ran.of("select", file, "--target y", JSON).result(0).get("features"));
  }

  @Test
  void standardInputIsRead() throws IOException {
    InputStream before = System.in;
    System.setIn(new ByteArrayInputStream(Files.readAllBytes(table(text -> text))));
    try {
      assertThat(Ran.of("select - --target y", JSON).selected(0)).containsExactly("a", "colour");
    } finally {
      System.setIn(before);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "winequality-red.csv|--target quality|1599|alcohol|repeat an earlier row",
        "wdbc.data|--target 2|569||identifiers",
        "communities.data|--target 128 --exclude 1-5|1994||imputed",
        "Hitters.csv|--target Salary --log-target --group-above 0.9|263|Years+6more|59 of 322",
        "Data_Cortex_Nuclear.csv|--target Genotype --exclude Treatment,Behavior,class,label|1080|ITSN1_N|ARC_N+pS6_N",
        "Residential-Building-Data-Set.xlsx|--target V-9,V-10|372|V-8|repeated",
        "riboflavin.csv|--target y|71||(row names)",
        "hs1940_chr1.raw|--target PHENOTYPE|1410||530 of 1940",
        "hiv/PI_DataSet.txt|--target FPV --log-target --features P*|1809||categories"
      })
  void everyRealTableWorks(String name, String flags, String rows, String expected, String note) {
    Ran ran = Ran.of("select", Fixtures.real(name), flags, "--format json");
    assertThat(ran.result(0).getAsJsonObject("settings").get("rows").getAsString()).isEqualTo(rows);
    assertThat(ran.err()).contains(note);
    // Among close columns, rounding decides whether a finding is one feature or a small set.
    assertThat(ran.selected(0) + " " + ran.result(0).get("sets"))
        .contains(expected == null ? "" : expected);
  }
}
