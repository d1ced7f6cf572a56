package io.eknockoff.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.eknockoff.EKnockoff;
import io.eknockoff.Fixtures;
import io.eknockoff.cli.Ran;
import io.eknockoff.control.ErrorRate;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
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
        "command");
    assertThat(page.toString())
        .contains("Along the columns", "more features")
        .hasSizeLessThan(200_000);
  }

  @Test
  void inChromiumThePlotsAreDrawnAndTheTableSorts() throws IOException, InterruptedException {
    assumeTrue(
        Files.isExecutable(Path.of("/usr/bin/chromium")),
        "Skipped: install chromium to test the report in a browser.");
    Path page = folder.resolve("r.html");
    Ran.of("select", table(), "--target y --report", page);
    Files.writeString(
        page,
        """
        <script>
        const button = [...document.querySelectorAll('th button')].find(b => b.textContent === 'statistic');
        const column = () => [...document.querySelector('.scroll tbody').rows].map(r => +r.cells[button.parentElement.cellIndex].textContent);
        const curves = [...document.querySelectorAll('.effects .curve')].filter(c => c.getBoundingClientRect().width > 50).length;
        const sorted = sign => { button.click(); return column().every((v, i, all) => !i || sign * (v - all[i - 1]) >= 0); };
        const drawn = [...document.querySelectorAll('.charts svg')].filter(s => s.querySelector('circle').getBoundingClientRect().width > 0).length;
        document.body.dataset.seen = [sorted(1), sorted(-1), drawn, curves > 2, document.title].join('|');
        </script>""",
        StandardOpenOption.APPEND);
    Path dom = folder.resolve("dom.html");
    Process browser =
        new ProcessBuilder(
                "/usr/bin/chromium",
                "--headless",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-background-networking",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                page.toUri().toString())
            .redirectOutput(dom.toFile())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    boolean ended = browser.waitFor(2, TimeUnit.MINUTES);
    browser.destroy();
    assertThat(ended).isTrue();
    assertThat(Files.readString(dom))
        .contains("data-seen=\"true|true|4|true|Features that matter for y\"");
  }
}
