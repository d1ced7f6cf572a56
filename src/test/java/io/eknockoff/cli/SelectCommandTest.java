package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.Fixtures;
import io.eknockoff.tensor.Work;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectCommandTest {
  @TempDir Path folder;

  @Test
  void findsWhatSimulatePlantedInEveryFormat() {
    Path file = folder.resolve("data.csv");
    assertThat(Ran.of("simulate -n 600 -p 12 --signals 3 -o", file).err()).contains("x1,x2,x3");
    String flags = "--target y --method sign --kfwer 1 --alpha 0.01";
    Ran json = Ran.of("select", file, flags, "--format json");
    assertThat(json.selected(0)).containsExactly("x1", "x2", "x3");
    assertThat(json.result(0).keySet()).contains("target", "warnings", "settings");
    assertThat(json.result(0).getAsJsonArray("features"))
        .hasSize(12)
        .allSatisfy(
            feature ->
                assertThat(feature.getAsJsonObject().keySet())
                    .contains("name", "statistic", "pValue", "selected"));
    assertThat(Ran.of("select", file, flags).out()).startsWith("3 of 12 features selected for y");
    assertThat(Ran.of("select", file, flags, "--format csv").out())
        .hasLineCount(13)
        .contains("\ny,x2,true,");
  }

  @Test
  void noTargetIsAFeatureAndAnEmptySelectionIsNoFailure() {
    Ran ran =
        Ran.of(
            "select",
            Fixtures.TABLE,
            "--target y,x1 --exclude two,three --method sign --fdr 0.01 --format json");
    assertThat(ran.result(1).get("target").getAsString()).isEqualTo("x1");
    assertThat(ran.result(0).getAsJsonArray("features")).hasSize(14);
    assertThat(ran.selected(0)).isEmpty();
    assertThat(ran.err()).contains("Nothing is selected");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--target z|no column 'z'",
        "--target y --fdr 2|between 0 and 1",
        "--target y --fdr x|--fdr",
        "--target y --fdr 0.1 --kfwer 2|only one",
        "--target y --alpha 0.1|goes with",
        "--target y --method best|choose from",
        "--target y --formt csv|--format",
        "--seed 1|--target",
        "--target y --method sign --train-share 0.01|training",
        "--target y -o src/test/resources/table.csv|Refusing",
        "--target y -o no/such/file|does not exist",
        "--target y --method sign --covariance a --knockoffs b|does not apply"
      })
  void badUsageGetsOneSentence(String flags, String cause) {
    Ran.of("select", Fixtures.TABLE, flags).assertRefused(cause);
  }

  @Test
  void badFilesGetOneSentence() throws IOException {
    Path file = folder.resolve("bad.csv");
    Ran.of("select", file, "--target y").assertRefused("no such file");
    Ran.of("select", Files.writeString(file, ""), "--target y").assertRefused("empty");
    Ran.of("select", Files.writeString(file, "a,b,y\n1,2,3\n4,5\n"), "--target y")
        .assertRefused("Line 3", "2 cells");
    Ran.of("select", Files.writeString(file, "a,y\n1,2\n3,4\noops,5\n"), "--target y")
        .assertRefused("'a'", "'oops'", "line 4");
    Ran.of("select", Files.writeString(file, "a,y\n" + "1,2\n3,2\n".repeat(9)), "--target y")
        .assertRefused("same value");
  }

  @Test
  void aCovarianceFileIsMatchedByName() throws IOException {
    Path file = folder.resolve("data.csv");
    Ran.of("simulate -n 200 -p 2 -o", file);
    Path ordered = Files.writeString(folder.resolve("a.csv"), "x1,x2\n1.33,-0.67\n-0.67,2\n");
    Path swapped = Files.writeString(folder.resolve("b.csv"), "x2,x1\n2,-0.67\n-0.67,1.33\n");
    String flags = "--target y --method sign --format json --covariance";
    assertThat(Ran.of("select", file, flags, swapped).result(0))
        .isEqualTo(Ran.of("select", file, flags, ordered).result(0));
  }

  @Test
  void findsKnownResistanceMutationsInTheHivData() {
    assertThat(
            Ran.of(
                    "select",
                    Fixtures.real("hiv/fpv.csv"),
                    "--target logFPV --method sign --kfwer 2 --alpha 0.1 --format json")
                .selected(0))
        .contains("P84V", "P50V")
        .hasSizeBetween(5, 20);
  }

  @Test
  void progressShowsOnlyOnceAStageIsSlowAndThenItsTimeLeft() {
    StringWriter err = new StringWriter();
    AtomicLong clock = new AtomicLong();
    Progress progress = new Progress(new PrintWriter(err), false, clock::get, Work::soFar);
    progress.onProgress("Lasso", 1, 4);
    clock.set(3_000_000_000L);
    progress.onProgress("Lasso", 2, 4);
    assertThat(err.toString().strip()).isEqualTo("Lasso: 50%, up to 6 s left of it");
  }

  @Test
  void forATableInAFileProgressShowsTheTimeLeftOfTheWholeAnalysis() {
    StringWriter err = new StringWriter();
    AtomicLong clock = new AtomicLong();
    AtomicReference<Work> work = new AtomicReference<>(new Work(2, 2, 0));
    try (Progress progress = new Progress(new PrintWriter(err), false, clock::get, work::get)) {
      progress.expectPasses(2);
      synchronized (progress) {
        work.set(new Work(9, 24.5, 0));
        clock.set(600_000_000_000L);
        progress.onProgress("Lasso", 1, 100);
        clock.set(1_200_000_000_000L);
        progress.onProgress("Flexible models", 0, 4);
      }
    }
    assertThat(err.toString().lines())
        .containsExactly(
            "Lasso, pass 7: 25%, about 30 min left",
            "Flexible models, pass 7: 10%, about 3.0 h left");
  }
}
