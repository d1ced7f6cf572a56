package io.eknockoff.benchmarks;

import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** One command's runs among several that took turns, so that a slow minute costs them all alike. */
record Race(List<Outcome> runs) {
  /** Each command's runs, in the commands' order. */
  static List<Race> of(int runs, List<?>... commands) throws IOException, InterruptedException {
    List<Race> races =
        IntStream.range(0, commands.length).mapToObj(c -> new Race(new ArrayList<>())).toList();
    for (int run = 0; run < runs; run++) {
      for (int c = 0; c < commands.length; c++) {
        races.get(c).runs.add(Outcome.of(commands[c]));
      }
    }
    return races;
  }

  Timing timing() {
    return new Timing(runs.stream().mapToDouble(Outcome::seconds).toArray());
  }

  double gigabytes() {
    return runs.stream().mapToDouble(Outcome::megabytes).max().orElseThrow() / 1024;
  }

  /** How many times as fast as another this is. */
  double against(Race other) {
    return other.timing().median() / timing().median();
  }

  /** Whether every run found so many true features, and at most one false for every four. */
  boolean finds(Set<String> truth, int least) {
    return runs.stream()
        .allMatch(
            run -> run.right(truth) >= least && run.findings().size() <= 1.25 * run.right(truth));
  }

  /** The times, the memory and the first run's answer. */
  String describe(Set<String> truth) {
    Outcome first = runs.get(0);
    return Text.format(
        "%s, %.2f GB, %d of %d findings true (%d planted)",
        timing(), gigabytes(), first.right(truth), first.findings().size(), truth.size());
  }
}
