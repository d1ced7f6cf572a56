package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.Fixtures;
import io.eknockoff.benchmarks.GapStudies;
import io.eknockoff.benchmarks.Gaussians;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GapsTest {
  @TempDir Path folder;

  private Path table(String header, IntFunction<String> line) throws IOException {
    return Sheets.write(folder.resolve("table.csv"), header, line);
  }

  @Test
  void whetherAValueIsMissingIsFoundAndToldFromTheValue() {
    Path table = Sheets.INPUTS.resolve("telling-gaps/table.csv");
    Ran ran = Sheets.select(table, "--target y");
    assertThat(ran.selected(0)).containsExactly("a", "d");
    assertThat(Sheets.feature(ran, "d").get("foundIn").getAsString()).isEqualTo("gaps");
    assertThat(Sheets.feature(ran, "d").get("direction").getAsInt()).isZero();
    assertThat(Ran.of("select", table, "--target y").out())
        .containsPattern("d +yes.*whether it is missing");
    assertThat(Sheets.select(table, "--target y --method sign").err())
        .contains("Whether a value is missing is not tested");
  }

  @Test
  void gapsAtRandomLeaveTheFindingToTheValues() throws IOException {
    Ran ran =
        Sheets.select(
            table(
                "a,b,y",
                i ->
                    Sheets.VALUES[0][i]
                        + ","
                        + (i % 8 == 0 ? "" : Sheets.VALUES[1][i])
                        + ","
                        + Sheets.target(i)),
            "--target y");
    assertThat(ran.selected(0)).containsExactly("b");
    assertThat(Sheets.feature(ran, "b").get("foundIn").getAsString()).isEqualTo("values");
    assertThat(Sheets.feature(ran, "b").get("direction").getAsInt()).isOne();
  }

  @Test
  void columnsThatAreMissingTogetherAreOneSetAndStayApartOtherwise() throws IOException {
    Ran ran =
        Sheets.select(
            table(
                "a,c,y",
                i ->
                    (i % 3 == 0 ? "," : Sheets.VALUES[0][i] + "," + Sheets.VALUES[2][i])
                        + ","
                        + (Sheets.VALUES[3][i] + (i % 3 == 0 ? 4 : 0))),
            "--target y");
    JsonObject set = ran.result(0).getAsJsonArray("sets").get(0).getAsJsonObject();
    assertThat(Sheets.names(ran)).containsExactly("a", "c");
    assertThat(ran.selected(0)).isEmpty();
    assertThat(set.get("members").toString()).isEqualTo("[\"a\",\"c\"]");
    assertThat(set.get("foundIn").getAsString()).isEqualTo("gaps");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDetectionLimitDoesNotMakeNeighboursLookTrue(boolean floor) {
    LongFunction<Planted> design =
        GapStudies.losing(
            seed ->
                Response.STRAIGHT.plant(
                    Simulation.named(
                        Gaussians.autoregressive(1000, 8, 0.8, new SplittableRandom(seed))),
                    1,
                    40,
                    Response.NORMAL,
                    seed),
            floor ? GapStudies.floored(0.4) : GapStudies.below(0.4, 0),
            0);
    int mistaken = 0;
    for (long seed = 1; seed <= 12; seed++) {
      Planted planted = design.apply(seed);
      List<FeatureSet> sets =
          EKnockoff.withDefaults().analyze(planted.data()).select(ErrorRate.kFwer(1, 0.05)).sets();
      assertThat(sets).anyMatch(set -> planted.truth().contains(set.lead()));
      mistaken += sets.size() > 1 ? 1 : 0;
    }
    // At a chance of 0.05, three or more of twelve have one of 0.02.
    assertThat(mistaken).isLessThan(3);
  }

  @Test
  void aZeroThatMostRowsReallyHaveCostsItsNeighbourNothing() {
    double[][] x = Fixtures.columns(1500, 4, 0.6, 1);
    Arrays.setAll(x[0], i -> Math.max(0, x[0][i] - 1));
    Evidence found =
        EKnockoff.withDefaults().analyze(Fixtures.dataset(x, Fixtures.response(x, 1, 1, 2, 0.2)));
    // Alone, the 16% of the rows that are not zero would give it a z of about 2.
    assertThat(found.feature("x2").statistic()).isGreaterThan(4);
    assertThat(found.warnings())
        .anyMatch(note -> note.matches("A value that most rows share is taken as real.*x1."));
  }

  @ParameterizedTest
  @CsvSource({
    "<0.05,beyond a detection limit",
    "<LOD,beyond a detection limit",
    ">21.5,beyond a detection limit",
    "ND,beyond a detection limit",
    "-Inf,beyond a detection limit",
    "#DIV/0!,--not-missing",
    "#WERT!,--not-missing",
    "-,--not-missing"
  })
  void aCodeThatIsReadAsMissingIsNamed(String code, String why) throws IOException {
    Ran ran =
        Sheets.select(
            table(
                "a,b,y",
                i ->
                    (i == 7 ? code : Sheets.VALUES[0][i])
                        + ","
                        + Sheets.VALUES[1][i]
                        + ","
                        + Sheets.target(i)),
            "--target y");
    assertThat(ran.selected(0)).containsExactly("b");
    assertThat(ran.err().lines())
        .anyMatch(line -> line.contains("'" + code + "', in a") && line.contains(why));
  }

  @Test
  void naCanBeALevel() throws IOException {
    Path table =
        table(
            "a,region",
            i ->
                Sheets.VALUES[0][i]
                    + ","
                    + (Sheets.VALUES[0][i] > 0.5 ? "NA" : i % 2 == 0 ? "EU" : "AS"));
    Ran dropped = Sheets.select(table, "--target region");
    assertThat(dropped.err()).contains("(written as NA)");
    Ran kept = Sheets.select(table, "--target region --not-missing NA");
    assertThat(Sheets.rows(kept)).isEqualTo(Sheets.ROWS).isGreaterThan(Sheets.rows(dropped));
    assertThat(kept.result(0).getAsJsonObject("settings").get("task").getAsString())
        .endsWith("AS, EU, NA");
  }

  @ParameterizedTest
  @ValueSource(strings = {"x", "1"})
  void aTickBoxIsWhetherItIsTicked(String tick) throws IOException {
    Path table =
        table(
            "a,box,y",
            i ->
                Sheets.VALUES[0][i]
                    + ","
                    + (Sheets.VALUES[1][i] > 0 ? tick : "")
                    + ","
                    + Sheets.target(i));
    assertThat(Sheets.select(table, "--target y").selected(0)).containsExactly("box");
  }

  @Test
  void aCustomaryCodeAmongGradesGetsANote() throws IOException {
    Path table =
        table(
            "a,grade,y",
            i ->
                Sheets.VALUES[1][i]
                    + ","
                    + (i == 3 ? 99 : i == 4 ? -9 : i % 4)
                    + ","
                    + Sheets.target(i));
    assertThat(Sheets.select(table, "--target y").err()).contains("add --missing=-9");
    assertThat(Sheets.select(table, "--target y --missing=-9").err())
        .contains("add --missing=99", "Read as missing: '-9'");
  }
}
