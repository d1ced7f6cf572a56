package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Planted;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the benchmarks share: their settings, their result files, and the three yardstick rates. */
final class Harness {
  static final List<ErrorRate> RATES =
      List.of(ErrorRate.kFwer(2, 0.1), ErrorRate.fdp(0.2, 0.2), ErrorRate.fdr(0.2));

  private final String name;
  private final Map<String, String> options = new HashMap<>();
  private final Path results =
      Path.of(System.getProperty("eknockoff.results", "benchmarks/results"));
  private boolean missed;

  /** Arguments are written key=value. */
  Harness(String name, List<String> args) {
    this.name = name;
    for (String arg : args) {
      options.put(
          arg.substring(0, Math.max(0, arg.indexOf('='))), arg.substring(arg.indexOf('=') + 1));
    }
    if (!Set.of("sets", "only", "from", "runs").containsAll(options.keySet())) {
      throw new InputException(
          "The options are sets=N, from=N, runs=N and only=PATTERN, not %s.", args);
    }
  }

  int number(String key, int usual) {
    return Integer.parseInt(options.getOrDefault(key, Integer.toString(usual)));
  }

  /** Whether a row is asked for. */
  boolean wants(String row) {
    return Pattern.compile(options.getOrDefault("only", "")).matcher(row).find();
  }

  /** A path among the results. */
  Path file(String file) throws IOException {
    return Files.createDirectories(results).resolve(file);
  }

  /** Prints a line and remembers whether its target was met. */
  void verdict(String line, boolean met) {
    missed |= !met;
    System.out.println(line + (met ? "" : "  MISSED"));
  }

  boolean missed() {
    return missed;
  }

  /** A row of numbers, computed unless an earlier run has stored it under the same settings. */
  double[] cell(String row, Supplier<double[]> work) throws IOException {
    return stored(row + "\t" + number("sets", 0) + "," + number("from", 0), work);
  }

  /** Numbers for each data set, one on each processor. Each is stored by itself as it finishes. */
  List<double[]> each(String row, int usual, LongFunction<double[]> work) {
    return Run.seeded(0)
        .map(
            number("sets", usual),
            index -> {
              long seed = number("from", 1) + index;
              try {
                return stored(row + "\t" + seed, () -> work.apply(seed));
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
  }

  private double[] stored(String key, Supplier<double[]> work) throws IOException {
    Path store = file(name + ".tsv");
    synchronized (this) {
      for (String line : Files.exists(store) ? Files.readAllLines(store) : List.<String>of()) {
        if (line.startsWith(key + "\t")) {
          return Stream.of(line.substring(key.length() + 1).split("\t"))
              .mapToDouble(Double::parseDouble)
              .toArray();
        }
      }
    }
    double[] values = work.get();
    String line =
        Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining("\t"));
    synchronized (this) {
      Files.writeString(
          store, key + "\t" + line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
    return values;
  }

  /** Analyses planted data sets, one on each processor, and passes each result on. */
  void repeat(
      int usual,
      LongFunction<Planted> design,
      EKnockoff settings,
      BiConsumer<Evidence, Planted> sink) {
    Run.seeded(0)
        .forEach(
            number("sets", usual),
            index -> {
              long seed = number("from", 1) + index;
              Planted planted = design.apply(seed);
              sink.accept(settings.withSeed(seed).withThreads(1).analyze(planted.data()), planted);
            });
  }

  /** Measures error and power at the rates, or recalls them. */
  Measured measure(
      String row,
      int usual,
      LongFunction<Planted> design,
      EKnockoff settings,
      List<ErrorRate> rates)
      throws IOException {
    return new Measured(rates, cell(row, () -> Measured.run(this, usual, design, settings, rates)));
  }
}
