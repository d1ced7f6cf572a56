package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The same table as people and spreadsheets save it. */
class SavedFormsTest {
  @TempDir Path folder;

  private Ran edited(UnaryOperator<String> edit, String flags) throws IOException {
    Path table =
        Sheets.write(
            folder.resolve("t.csv"),
            "id,a,b,c,d,SCORE",
            i -> "s" + i + "," + Sheets.features(i) + "," + Sheets.target(i));
    return Sheets.select(Files.writeString(table, edit.apply(Files.readString(table))), flags);
  }

  static Stream<Arguments> edits() {
    BiFunction<UnaryOperator<String>, String, Arguments> of = Arguments::of;
    return Stream.of(
        of.apply(text -> text.replaceAll("-([\\d.]+)", "($1)"), "are read as negative"),
        of.apply(text -> text.replaceAll("-([\\d.]+)", "$1-"), "are read as negative"),
        of.apply(
            text ->
                Pattern.compile("[-\\d.]")
                    .matcher(text)
                    .replaceAll(one -> Character.toString(one.group().charAt(0) + 0xFEE0)),
            ""),
        of.apply(
            text -> text + "Total,1,2,3,4,5\nMean,1,2,3,4,5\n",
            "line 82 ('Total'), line 83 ('Mean')"),
        of.apply(text -> text + "Source: our survey,,,,,\n", "footnote"),
        of.apply(text -> text.replaceFirst("\n", "\n,kg,cm,s,mg/l,points\n"), "more of the header"),
        of.apply(
            text ->
                "# a \"note, with, five, commas\n#\n"
                    + text.replace("\ns40,", "\n# later, again\ns40,")
                    + "# end\n",
            "4 lines are set aside as comments"),
        of.apply(
            text -> "#Name,A,B,C,D,E\n#STRING,NUMBER,NUMBER,NUMBER,NUMBER,NUMBER\n" + text,
            "2 lines"),
        of.apply(text -> "#" + text.replace("\ns", "\n#"), ""));
  }

  @ParameterizedTest
  @MethodSource("edits")
  void itGivesTheCleanResultAndSaysWhatItDid(UnaryOperator<String> edit, String note)
      throws IOException {
    Ran ran = edited(edit, "--target SCORE");
    Sheets.assertAsClean(ran, "b");
    assertThat(ran.err()).contains(note);
  }

  @Test
  void aNameInAnotherCaseIsTakenIfOnlyOneFits() throws IOException {
    Ran ran = edited(text -> text, "--target score");
    Sheets.assertAsClean(ran, "b");
    assertThat(ran.err()).contains("'score' is taken to mean the column 'SCORE'");
    edited(text -> text.replace("id,a,", "id,Score,"), "--target score")
        .assertRefused("There is no column 'score'");
  }

  @Test
  void aLevelMayBeAPercentage() {
    Path table = Path.of("src/test/resources/files/mixed.csv");
    assertThat(Ran.of("select", table, "--target y --fdr 7%").out())
        .isEqualTo(Ran.of("select", table, "--target y --fdr 0.07").out())
        .contains("7%");
    Ran.of("select", table, "--target y --fdr ten").assertRefused("'ten' is no level");
  }

  @Test
  void aKnockoffCopySaysWhichLevelsItGuards() throws IOException {
    Path table =
        Sheets.write(
            folder.resolve("t.csv"),
            "a,type",
            i -> Sheets.target(i) + "," + (i % 2 == 0 ? "+/+" : "wild"));
    assertThat(Ran.of("knockoffs", table).err()).contains("apostrophe before it: +/+.");
  }
}
