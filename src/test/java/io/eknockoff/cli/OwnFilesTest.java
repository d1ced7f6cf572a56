package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.io.Limits;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.io.WholeFile;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Matrices;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the commands do to a user's files, and what they leave behind. */
class OwnFilesTest {
  @TempDir Path folder;

  private Path table(String header) throws IOException {
    double[][] x = Matrices.normals(200, 4, 1);
    String rows =
        Stream.of(x)
            .map(
                row ->
                    Text.format(
                        "%.3f,%s,%s,%.3f%n",
                        row[0],
                        row[1] < 0 ? "no" : "=yes",
                        row[2] < -0.5 ? "-a" : row[2] < 0.5 ? "b" : "c",
                        3 * row[0] + row[3]))
            .collect(Collectors.joining());
    return Files.writeString(folder.resolve("in.csv"), header + rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"=1+1,@b,'c,y|=1+1|y", "a,b,c,y|a|y", "|1|4"},
      quoteCharacter = '"')
  void writtenKnockoffsAreReadBack(String header, String signal, String target) throws IOException {
    Path table = table(header == null ? "" : header + "\n");
    Path copy = folder.resolve("ko.csv");

    assertThat(Ran.of("knockoffs", table, "--target", target, "-o", copy).status()).isZero();
    assertThat(
            Ran.of(
                    "select",
                    table,
                    "--target",
                    target,
                    "--method sign --kfwer 1 --alpha 0.01 --format json --knockoffs",
                    copy)
                .selected(0))
        .containsExactly(signal);
  }

  /** Runs the command in a JVM of its own. */
  private Ran launched(Path input, String... args) throws IOException, InterruptedException {
    List<String> words =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                Main.class.getName()));
    words.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(words).redirectInput(input.toFile());
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    Process process = builder.start();
    String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
    return new Ran(process.waitFor(), out, err);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theFileBehindStandardInputIsNotReplaced() throws IOException, InterruptedException {
    Path table = table("a,b,c,y\n");
    String before = Files.readString(table);

    launched(table, "select", "-", "--target", "y", "-o", table.toString())
        .assertRefused("Refusing");
    assertThat(table).hasContent(before);
  }

  @Test
  void aNameThatPromisesAnotherFormatGetsANote() throws IOException {
    Path table = table("a,b,c,y\n");
    Path result = folder.resolve("result.csv");

    assertThat(Ran.of("select", table, "--target y -o", result).err()).contains("--format csv");
    assertThat(result).content().contains("selected for y");
    assertThat(Ran.of("select", table, "--target y --format table -o", result).err())
        .doesNotContain("--format");
  }

  @Test
  void aDraftIsNamedAfterItsFileAndTheProgram() {
    WholeFile.write(
        folder.resolve("result.json"),
        out -> assertThat(folder).isDirectoryContaining("glob:**/result.json.eknockoff-*.part"));

    assertThat(folder.toFile().list()).containsExactly("result.json");
  }

  @Test
  void aSpooledCopyIsGoneOnceTheTableIsRead() throws IOException {
    Path packed = folder.resolve("f8.npy.gz");
    Path plain = Path.of("src/test/resources/files/f8.npy");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
      Files.copy(plain, out);
    }
    Supplier<String[]> spooled =
        () ->
            new File(System.getProperty("java.io.tmpdir"))
                .list((in, name) -> name.startsWith("eknockoff"));
    String[] before = spooled.get();

    Table table = TableFiles.read(packed, ReadOptions.detect());

    assertThat(spooled.get()).containsExactlyInAnyOrder(before);
    assertThat(table.cells(1)).isEqualTo(TableFiles.read(plain, ReadOptions.detect()).cells(1));
  }

  @ParameterizedTest
  @CsvSource({"3,400000", "100000,12"})
  void theNeedOfATableThatCannotFitIsTheSameAtAnyBudget(int columns, int rows) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("big.csv"), ("1,".repeat(columns - 1) + "1\n").repeat(rows));
    LongFunction<String> need =
        memory ->
            catchThrowable(() -> TableFiles.read(file, ReadOptions.within(memory)))
                .getMessage()
                .replaceAll(".* needs about (\\d+) MB.*", "$1");

    assertThat(need.apply(2_000_000)).isEqualTo(need.apply(9_000_000));
    assertThat(Double.parseDouble(need.apply(2_000_000)))
        .isCloseTo(Limits.heap(rows, columns) / 1e6, within(1.0));
  }
}
