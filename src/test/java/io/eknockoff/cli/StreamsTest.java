package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The process's own standard output, which the other tests replace. */
class StreamsTest {
  @TempDir Path folder;

  private ProcessBuilder select() throws IOException {
    Path table = folder.resolve("table.csv");
    Files.writeString(
        table,
        Files.readString(Path.of("examples/simulated.csv")).replaceFirst("x1", "gr\u00f6\u00dfe"));
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            Main.class.getName(),
            "select",
            table.toString(),
            "--target",
            "y");
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    return builder;
  }

  @Test
  void resultsAreUtf8InAnyLocale() throws IOException {
    ProcessBuilder builder = select();
    builder.environment().put("LC_ALL", "C");
    assertThat(new String(builder.start().getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .contains("gr\u00f6\u00dfe");
  }

  @Test
  void aFullDiskIsAFailure() throws IOException, InterruptedException {
    File full = new File("/dev/full");
    assumeTrue(full.exists(), "This system has no device that is always full.");
    Process process = select().redirectOutput(full).start();
    assertThat(new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8))
        .contains("could not be written");
    assertThat(process.waitFor()).isEqualTo(1);
  }
}
