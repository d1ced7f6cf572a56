package io.eknockoff.benchmarks;

import io.eknockoff.data.Dataset;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.io.WholeFile;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Seconds over several runs. */
record Timing(double[] seconds) {
  /** Something to time. */
  interface Work {
    void run() throws IOException, InterruptedException;
  }

  static Timing of(int runs, Work work) throws IOException, InterruptedException {
    double[] seconds = new double[runs];
    for (int r = 0; r < runs; r++) {
      long start = System.nanoTime();
      work.run();
      seconds[r] = (System.nanoTime() - start) / 1e9;
    }
    return new Timing(seconds);
  }

  /** Times after a run that is not counted, which warms caches and the compiler. */
  static Timing warm(int runs, Work work) throws IOException, InterruptedException {
    work.run();
    return of(runs, work);
  }

  /** A peer runs with its own defaults, not with our launcher's. */
  static ProcessBuilder builder(Object... command) {
    ProcessBuilder builder = new ProcessBuilder(Stream.of(command).map(Object::toString).toList());
    builder
        .environment()
        .keySet()
        .removeAll(
            List.of(
                "OMP_WAIT_POLICY",
                "OPENBLAS_THREAD_TIMEOUT",
                "OMP_NUM_THREADS",
                "OPENBLAS_NUM_THREADS",
                "GLIBC_TUNABLES"));
    return builder;
  }

  /** Runs a program, which must succeed, and returns what it printed. */
  static String execute(Object... command) throws IOException, InterruptedException {
    Path errors = Files.createTempFile("benchmark", ".txt");
    try {
      Process process = builder(command).redirectError(errors.toFile()).start();
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (process.waitFor() != 0) {
        throw new IOException(Arrays.toString(command) + " failed: " + Files.readString(errors));
      }
      return output;
    } finally {
      Files.delete(errors);
    }
  }

  /** Writes a data set for a peer, with the target as column y. */
  static void write(Path table, Dataset data) {
    List<String> names = Stream.concat(data.features().names().stream(), Stream.of("y")).toList();
    List<double[]> columns =
        Stream.concat(
                Stream.of(data.features().store().columns()).map(Vectors::doubles),
                Stream.of(data.target().values()))
            .toList();
    WholeFile.write(table, out -> CsvOutput.numbers(out, names, columns));
  }

  /** The columns that a peer names on one line, between tabs, each as a finding of its own. */
  static List<List<String>> findings(String line) {
    return Stream.of(line.split("\t")).filter(name -> !name.isEmpty()).map(List::of).toList();
  }

  static double[] numbers(String text) {
    return Stream.of(text.strip().split("\\s+")).mapToDouble(Double::parseDouble).toArray();
  }

  /** The interpreter that has the peers' packages. */
  static String python() {
    return System.getenv().getOrDefault("PYTHON", "/usr/bin/python3");
  }

  double median() {
    return Arrays.stream(seconds).sorted().skip(seconds.length / 2).findFirst().orElseThrow();
  }

  @Override
  public String toString() {
    return Text.format(
        "%.3g s (%.3g to %.3g)",
        median(),
        Arrays.stream(seconds).min().orElseThrow(),
        Arrays.stream(seconds).max().orElseThrow());
  }
}
