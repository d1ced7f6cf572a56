package io.eknockoff.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.EKnockoff;
import io.eknockoff.Fixtures;
import io.eknockoff.RowsTable;
import io.eknockoff.cli.Ran;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HtmlReportTest {
  private static final String HOSTILE = "</td><script>document.title='run'</script>";

  @TempDir Path folder;

  private Path table() throws IOException {
    return Files.writeString(
        folder.resolve("t.csv"),
        Files.readString(Fixtures.TABLE)
            .replaceFirst("x1,", HOSTILE + ",")
            .replaceFirst("x5,", "=1+1,"));
  }

  @Test
  void namesStayTextInEveryFormat() throws IOException {
    Path page = folder.resolve("r.html");
    assertThat(Ran.of("select", table(), "--target y --format json --report", page).selected(0))
        .contains(HOSTILE, "=1+1");
    assertThat(Files.readString(page))
        .contains("&lt;script&gt;", "on average at most 10%", "--report")
        .doesNotContain(HOSTILE, "http:", "https:", "NaN");
    assertThat(Ran.of("select", table(), "--target y --format csv").out()).contains("y,'=1+1,true");
    Ran.of("select", table(), "--target y --report", page, "-o", page).assertRefused("Refusing");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--method mx",
        "--method sign --fdr 0.001",
        "--kfwer 2 --repeats 3",
        "--features x14"
      })
  void everyKindOfResultHasAPage(String flags) throws IOException {
    Path page = folder.resolve("r.html");
    assertThat(Ran.of("select", Fixtures.TABLE, "--target y,two", flags, "--report", page).status())
        .isZero();
    assertThat(Files.readString(page))
        .contains("matter for y<", "matter for two<")
        .endsWith("</html>\n")
        .doesNotContain("NaN", "Infinity");
  }

  @Test
  void aHundredThousandFeaturesMakeALightPage() throws IOException {
    StringWriter page = new StringWriter();
    HtmlReport.write(
        page,
        List.of(
            new Result(
                EKnockoff.withDefaults()
                    .analyze(Fixtures.linear(60, 100_000, 1, 5))
                    .select(ErrorRate.fdr(0.1)),
                List.of())),
        Origin.command("command"));
    assertThat(page.toString())
        .contains("Along the columns", "that the model did not use")
        .hasSizeLessThan(200_000);
  }

  private String page(Object... command) throws IOException {
    Path page = folder.resolve("r.html");
    assertThat(
            Ran.of(Stream.concat(Stream.of(command), Stream.of("--report", page)).toArray())
                .status())
        .isZero();
    return Files.readString(page).replace("&#39;", "'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--target y|squared units of y|Liu M, Katsevich|Benjamini Y, Hochberg",
        "--target y --scheme blocks --kfwer 1|familywise error rate (1-FWER)|Zhao X|Lehmann EL",
        "--target y --fdp 0.2 --rule romano-shaikh|(FDP)|Liu M|Romano JP, Shaikh",
        "--target y --method sign --train-share 0.4 --kfwer 2|absolute error, in the units of y|Zhao X|Lehmann EL",
        "--target two --exclude y --rule benjamini-yekutieli|the class 1 is likelier|natural logarithms|Yekutieli",
        "--target y --method mx --repeats 2|independent signs|Panning for gold|Ren Z",
        "--target y --method fx --kfwer 5|synthetic copy|Barber RF|Janson L, Su",
        "--target y --method deeppink --group-above 0.9|synthetic copy|Lu YY|Barber RF",
        "--target y --method rank|a variant of RANK|Demirkaya|Barber RF",
        "--target y --method pc|checks put the bound in doubt|Liu W, Ke|Barber RF",
        "--target y --environment two --adjust x2|adjusted for x2|Heller R|had to matter in"
      })
  void eachAnalysisExplainsItselfAndCitesItsSources(
      String flags, String words, String source, String other) throws IOException {
    String page = page("select", Fixtures.TABLE, flags);
    assertThat(page)
        .contains(words, source, other, "What the bound rests on", "We used eknockoff")
        .doesNotContain("<dd></dd>", "'aside'></span>", "<li></li>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "--target days --event status|The event was seen in 329 rows.|unrelated to the event|A time is censored if",
        "--target clustered --cluster subject|clusters of 'subject'|independent but for their clusters|is taken out of both",
        "--target clustered --weights weight|sampling weights 'weight'|The bound is the limit|The Lasso is"
      })
  void theDesignOfTheRowsIsInTheMethods(String flags, String method, String assumption, String term)
      throws IOException {
    assertThat(page("select", RowsTable.FILE, "--features x*", flags))
        .contains(method, assumption)
        .containsOnlyOnce(term)
        .doesNotContain("'aside'></span>");
  }

  @Test
  void everyMethodAndRuleHasItsWords() {
    assertThat(Method.values())
        .allSatisfy(
            method ->
                assertThat(Resources.words("source.test." + Text.label(method))).isNotEmpty());
    assertThat(Rule.values())
        .allSatisfy(
            rule -> assertThat(Resources.words("source.rule." + Text.label(rule))).isNotEmpty());
  }

  @Test
  void anEmptyResultGivesItsReasonFirstAndAnEndlessIntervalIsMarked() throws IOException {
    String page =
        page(
            "select",
            Fixtures.TABLE,
            "--target y --features x9,x10,x11,x12,x13,x14 --fdr 0.000001");
    assertThat(page)
        .containsSubsequence("0 of 6 features", "Nothing is selected", "What the bound rests on")
        .containsOnlyOnce("Nothing is selected");
    assertThat(page).contains("<path class='beyond", "arrowhead");
  }

  @Test
  void theCutsStayInViewAndSayWhichFeaturesTheyCount() throws IOException {
    String page = page("select", Path.of("examples/simulated.csv"), "--target y");
    // The first of 16 cuts is 0.1 / 16, at a height of 2.2.
    assertThat(page)
        .contains("The cuts allow for 16 of the 20 features", "dashed line are at 1e-6 or smaller");
  }

  @Test
  void anEffectNamesItsLevelItsScaleAndWhatWasCutBack() throws IOException {
    double[][] x = Fixtures.columns(300, 2, 0, 1);
    StringBuilder table = new StringBuilder("sex,age,pay\n");
    for (int i = 0; i < 300; i++) {
      table.append(
          (i % 2 == 0 ? "male," : "female,")
              + x[0][i]
              + ","
              + Math.exp((i % 2) + Math.abs(x[0][i]) + 0.3 * x[1][i] + (i % 100 == 0 ? 9 : 0))
              + "\n");
    }
    Path file = Files.writeString(folder.resolve("pay.csv"), table);
    assertThat(page("select", file, "--target pay --log-target"))
        .contains(
            ">\u25BC for male<",
            "matter for the logarithm of pay",
            "were truncated",
            "Lundborg AR");
    assertThat(Ran.of("select", file, "--target pay --log-target --format csv").out())
        .containsPattern("pay,sex,true,.*,-1,tested,.*,male\n");
  }
}
