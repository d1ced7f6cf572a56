package io.eknockoff.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.eknockoff.Fixtures;
import io.eknockoff.benchmarks.LargeFiles;
import io.eknockoff.cli.Ran;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page in Chromium, at the widths of a phone, a tablet and a desktop. */
class BrowserTest {
  @TempDir Path folder;

  private String faults(Object... command) throws IOException, InterruptedException {
    Optional<Path> chromium =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .map(bin -> Path.of(bin, "chromium"))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(chromium.isPresent(), "Skipped: install chromium to test the report in a browser.");
    Path report = folder.resolve("report.html");
    assertThat(
            Ran.of(Stream.concat(Stream.of(command), Stream.of("--report", report)).toArray())
                .status())
        .isZero();
    String inner = Files.readString(report).replace("&", "&amp;").replace("\"", "&quot;");
    Path page =
        Files.writeString(
            folder.resolve("page.html"),
            Stream.of(360, 768, 920, 1280)
                .map(
                    width ->
                        "<iframe width='"
                            + width
                            + "' height='800' srcdoc=\""
                            + inner
                            + "\"></iframe>")
                .collect(
                    Collectors.joining(
                        "",
                        "<!DOCTYPE html><meta charset='utf-8'>",
                        "<script>"
                            + Files.readString(Path.of("src/test/resources/page-checks.js"))
                            + "</script>")));
    List<String> words =
        new ArrayList<>(
            List.of(
                chromium.get().toString(),
                "--headless",
                "--disable-gpu",
                "--disable-background-networking",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                page.toUri().toString()));
    if (System.getProperty("user.name").equals("root")) {
      words.add("--no-sandbox");
    }
    Path dom = folder.resolve("dom.html");
    Process browser =
        new ProcessBuilder(words)
            .redirectOutput(dom.toFile())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    boolean ended = browser.waitFor(2, TimeUnit.MINUTES);
    browser.destroy();
    assertThat(ended).isTrue();
    return StringUtils.substringBetween(Files.readString(dom), "<output>", "</output>");
  }

  @Test
  void anEmptyResult() throws IOException, InterruptedException {
    assertThat(faults("select", Fixtures.TABLE, "--target y --features x12,x13,x14 --fdr 0.000001"))
        .isEqualTo("0 selected, 4 plots; faults: ");
  }

  @Test
  void aSmallResultWithLongAndHostileNames() throws IOException, InterruptedException {
    Path table =
        Files.writeString(
            folder.resolve("t.csv"),
            Files.readString(Path.of("examples/simulated.csv"))
                .replaceFirst("x1,", "<script>document.body.remove()</script>,")
                .replaceFirst("x2,", "Widely_Measured_".repeat(8) + ","));
    assertThat(faults("select", table, "--target y")).isEqualTo("5 selected, 9 plots; faults: ");
  }

  @Test
  void manySelectedFeaturesAllShow() throws IOException, InterruptedException {
    Path table = folder.resolve("t.csv");
    Ran.of("simulate -n 1500 -p 70 --signals 49 -o", table);
    assertThat(faults("select", table, "--target y --kfwer 1 --alpha 0.001 --learner lasso"))
        .isEqualTo("49 selected, 28 plots; faults: ");
  }

  @Test
  void aVeryWideResult() throws IOException, InterruptedException {
    Path bed = folder.resolve("wide.bed");
    LargeFiles.genotypes(bed, 1000, 100_000, 0, 3);
    assertThat(faults("select", bed, "--target PHENOTYPE"))
        .matches("\\d+ selected, [12]\\d plots; faults: ");
  }
}
