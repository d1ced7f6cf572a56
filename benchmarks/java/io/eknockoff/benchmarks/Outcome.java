package io.eknockoff.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * One run of a whole process. Linux only.
 *
 * @param megabytes the most that was resident, mapped files among it
 */
record Outcome(double seconds, double megabytes, String out, String err) {
  private static final int POLL = 20; // milliseconds between two looks at the memory

  /** Runs a program, which must succeed. */
  static Outcome of(List<?> command) throws IOException, InterruptedException {
    Path out = Files.createTempFile("benchmark", ".out");
    Path err = Files.createTempFile("benchmark", ".err");
    try {
      ProcessBuilder builder =
          Timing.builder(command.toArray())
              .redirectOutput(out.toFile())
              .redirectError(err.toFile());
      long start = System.nanoTime();
      Process process = builder.start();
      double peak = 0;
      while (!process.waitFor(POLL, TimeUnit.MILLISECONDS)) {
        peak = Math.max(peak, resident(process));
      }
      double seconds = (System.nanoTime() - start) / 1e9;
      if (process.exitValue() != 0) {
        throw new IOException(command + " failed: " + Files.readString(err));
      }
      return new Outcome(seconds, peak, Files.readString(out), Files.readString(err));
    } finally {
      Files.delete(out);
      Files.delete(err);
    }
  }

  private static double resident(Process process) {
    try {
      return Speed.megabytes(
          Files.readString(Path.of("/proc/" + process.pid() + "/status")), "VmHWM");
    } catch (IOException e) {
      return 0; // it has just ended
    }
  }

  /** The findings in a printed table: its sets if it has any, or else its selected features. */
  List<List<String>> findings() {
    List<String[]> rows = out.lines().map(line -> line.split(" {2,}")).toList();
    List<List<String>> sets =
        rows.stream()
            .filter(row -> row.length == 3 && row[0].matches("\\d+") && !row[1].matches("yes|no"))
            .map(
                row ->
                    List.of(
                        row[2]
                            .replaceAll("^at least one of |( and \\d+ more)?( \\(.*|, by .*)?$", "")
                            .split(", ")))
            .toList();
    return !sets.isEmpty()
        ? sets
        : rows.stream()
            .filter(row -> row.length > 2 && row[1].equals("yes"))
            .map(row -> List.of(row[0].split("\\+")))
            .toList();
  }

  /** How many of the findings hold a true feature. */
  long right(Set<String> truth) {
    return findings().stream()
        .filter(
            set ->
                set.stream()
                    .flatMap(name -> Stream.of(name.split("\\+")))
                    .anyMatch(truth::contains))
        .count();
  }
}
