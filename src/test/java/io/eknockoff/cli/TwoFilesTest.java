package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TwoFilesTest {
  @TempDir Path folder;

  private Path table(IntFunction<String> id) throws IOException {
    return Sheets.write(
        folder.resolve("table.csv"), "sample,a,b,c,d", i -> id.apply(i) + "," + Sheets.features(i));
  }

  /** In reverse order. */
  private Path targets(String header, IntFunction<String> line) throws IOException {
    return Sheets.write(
        Files.createTempFile(folder, "second", ".txt"),
        header,
        i -> line.apply(Sheets.ROWS - 1 - i));
  }

  private Ran joined(IntFunction<String> own, IntFunction<String> other) throws IOException {
    return Sheets.select(
        table(own),
        "--target y --target-file",
        targets("sample,y", i -> other.apply(i) + "," + Sheets.target(i)));
  }

  @Test
  void theKnownInputsGiveTheirAnswers() {
    Path names = Sheets.INPUTS.resolve("names-like-numbers");
    assertThat(
            Sheets.select(
                    names.resolve("table.csv"),
                    "--target y --target-file",
                    names.resolve("targets.csv"))
                .selected(0))
        .containsExactly("b");
    Path families = Sheets.INPUTS.resolve("family-ids");
    Ran ran =
        Sheets.select(
            families.resolve("g.bed"),
            "--target height --adjust age --target-file",
            families.resolve("pheno.txt"));
    assertThat(ran.selected(0)).containsExactly("rs7");
    assertThat(ran.err()).contains("300 rows match");
    assertThat(Sheets.feature(ran, "age").get("role").getAsString()).isEqualTo("covariate");
    assertThat(Sheets.names(ran)).doesNotContain("PHENOTYPE");
  }

  static Stream<IntFunction<String>> namesLikeNumbers() {
    return Stream.of(
        i -> "0".repeat(i % 4) + (i / 4 + 1),
        i -> (i / 4 + 1) + ".1" + "0".repeat(i % 4),
        i -> "1" + "0".repeat(i % 8) + "E" + i / 8,
        i -> "900719925474099" + (10_000 + i),
        i -> (i % 2 == 0 ? "+" : "") + i / 2,
        i -> (i % 2 == 0 ? "a" : "A") + i / 2);
  }

  @ParameterizedTest
  @MethodSource("namesLikeNumbers")
  void identifiersAreText(IntFunction<String> id) throws IOException {
    Sheets.assertAsClean(joined(id, id), "b");
  }

  @Test
  void whatSpreadsheetsAndRChangeStillMatchesWithANote() throws IOException {
    Ran zeros = joined(i -> String.format("%03d", i + 50), i -> (i + 50) + ".0");
    Sheets.assertAsClean(zeros, "b");
    assertThat(zeros.err()).contains("'050' is taken for '50.0'");
    Sheets.assertAsClean(joined(i -> (1950 + i) + "-01-20", i -> (1950 + i) + "-01-20T00:00"), "b");
    Sheets.assertAsClean(joined(i -> "X" + i + ".a", i -> i + "-A"), "b");
  }

  @Test
  void theRowsThatDoNotMatchAreCountedAndNamed() throws IOException {
    Ran ran = joined(i -> "s" + i, i -> i < 5 ? "t" + i : "s" + i);
    assertThat(ran.err())
        .contains(
            "75 rows match, 5 of the table's (s0, s1, s2 and 2 more) and 5 of its own (t4, t3, t2 and 2 more) do not");
    assertThat(Sheets.rows(ran)).isEqualTo(75);
    joined(i -> "s" + i, i -> "t" + i).assertRefused("'s0'", "'t79'", "--id");
    joined(i -> "s" + i, i -> "s" + i / 2).assertRefused("target file", "second time");
    joined(i -> "s" + i / 2, i -> "s" + i).assertRefused("of the table", "--cluster");
  }

  @Test
  void rowNumbersGiveWayToRealIdentifiers() throws IOException {
    Path table =
        Sheets.write(
            folder.resolve("t.csv"), ",name,a,b,c,d", i -> i + ",s" + i + "," + Sheets.features(i));
    Path second = targets(",y,who", i -> (Sheets.ROWS - 1 - i) + "," + Sheets.target(i) + ",s" + i);
    Sheets.assertAsClean(Sheets.select(table, "--target y --target-file", second), "b");
    Sheets.assertAsClean(
        Sheets.select(table, "--target 2 --id name,who --target-file", second), "b");
  }

  @Test
  void numbersCanBeThoseIdentifiersButTwoWaysToJoinAreRefused() throws IOException {
    Path table =
        Sheets.write(
            folder.resolve("t.csv"),
            ",IID,a,b,c,d",
            i -> i + "," + (7_000_000 + 3 * i) + "," + Sheets.features(i));
    IntFunction<String> line =
        i -> (Sheets.ROWS - 1 - i) + "," + (7_000_000 + 3 * i) + "," + Sheets.target(i);
    Sheets.assertAsClean(
        Sheets.select(table, "--target y --target-file", targets(",person,y", line)), "b");
    Files.writeString(table, "No" + Files.readString(table).replace("IID", "name"));
    Sheets.select(table, "--target y --target-file", targets("No,person,y", line))
        .assertRefused("pairs other rows", "--id");
  }

  @Test
  void everyRoleCanComeFromOtherFiles() throws IOException {
    IntFunction<String> design =
        i -> (i / 8) + ".1" + "0".repeat(i / 4 % 2) + "," + (1 + i % 3) + ".5";
    IntFunction<String> covariates = i -> Math.sin(i) + "," + i % 3;
    String flags = "--target y --cluster site --weights w --adjust PC*,batch --categorical batch";
    Ran whole =
        Sheets.select(
            Sheets.write(
                folder.resolve("whole.csv"),
                "a,b,c,d,y,site,w,PC1,batch",
                i ->
                    String.join(
                        ",",
                        Sheets.features(i),
                        Sheets.target(i),
                        design.apply(i),
                        covariates.apply(i))),
            flags);
    Ran parted =
        Sheets.select(
            table(i -> "s" + i),
            flags,
            "--target-file",
            targets(
                "sample,y,site,w,unused",
                i ->
                    "s"
                        + i
                        + ","
                        + Sheets.target(i)
                        + ","
                        + design.apply(i)
                        + ","
                        + Sheets.target(i)),
            "--target-file",
            targets("sample,PC1,batch", i -> "s" + i + "," + covariates.apply(i)));
    assertThat(parted.result(0).get("features")).isEqualTo(whole.result(0).get("features"));
    assertThat(whole.result(0).getAsJsonObject("settings").get("clusters").getAsString())
        .contains("20");
  }

  private Path genotypes(IntFunction<String> phenotype) throws IOException {
    return Sheets.write(
        folder.resolve("g.raw"),
        "FID IID PAT MAT SEX PHENOTYPE rs1_A rs2_A",
        i ->
            "f"
                + i / 2
                + " "
                + i % 2
                + " 0 0 "
                + (1 + i % 2)
                + " "
                + phenotype.apply(i)
                + " "
                + i % 3
                + " "
                + i * i % 7 % 3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"FID IID PHENOTYPE age", "#FID IID PHENOTYPE age"})
  void plinksCodesHoldInItsOtherFiles(String header) throws IOException {
    Path second =
        targets(
            header,
            i ->
                "f"
                    + i / 2
                    + " "
                    + i % 2
                    + " "
                    + (i < 6 ? -9 : i < 10 ? 0 : 1 + i / 3 % 2)
                    + " "
                    + (i == 20 ? -9 : 30 + i % 11));
    Ran ran =
        Sheets.select(
            genotypes(i -> "-9"), "--target PHENOTYPE --adjust age --target-file", second);
    assertThat(Sheets.rows(ran)).isEqualTo(70);
    assertThat(ran.err())
        .contains(
            "10 of 80 rows have no value for the target (written as -9, 0)",
            "Read as missing: '-9', in age");
    assertThat(ran.result(0).getAsJsonObject("settings").get("task").getAsString())
        .startsWith("classification");
  }

  @Test
  void plinksKeyIsFoundAnywhereUnderABannerAndAfterASpreadsheet() throws IOException {
    Path second =
        targets(
            "Measured,Who,Whose\ny,IID,FID", i -> Sheets.target(i) + "," + i % 2 + ".0,f" + i / 2);
    assertThat(Sheets.rows(Sheets.select(genotypes(i -> "-9"), "--target y --target-file", second)))
        .isEqualTo(80);
  }

  @Test
  void aPlinkFileWithoutAHeaderIsKeyedByItsFirstTwoColumns() throws IOException {
    Path second =
        targets(
            "f99 0 1.5", i -> "f" + i / 2 + " " + i % 2 + " " + (i < 6 ? "-9" : Sheets.target(i)));
    assertThat(Sheets.rows(Sheets.select(genotypes(i -> "-9"), "--target 3 --target-file", second)))
        .isEqualTo(74);
  }

  @Test
  void zeroIsMissingOnlyAmongCasesAndControls() throws IOException {
    Path table = genotypes(i -> i == 0 ? "nan" : i < 10 ? "0" : "" + (1 + i / 3 % 2));
    assertThat(Sheets.rows(Sheets.select(table, "--target PHENOTYPE"))).isEqualTo(70);
    assertThat(Sheets.rows(Sheets.select(table, "--target PHENOTYPE --not-missing 0")))
        .isEqualTo(79);
    Ran scores =
        Sheets.select(
            Sheets.INPUTS.resolve("scores-in-plink/table.raw"),
            "--target PHENOTYPE --task regression");
    assertThat(Sheets.rows(scores)).isEqualTo(600);
    assertThat(scores.selected(0)).containsExactly("rs3_A");
  }
}
