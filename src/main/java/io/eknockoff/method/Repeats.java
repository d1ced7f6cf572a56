package io.eknockoff.method;

import io.eknockoff.runtime.Internal;
import io.eknockoff.sets.Candidate;
import io.eknockoff.sets.Consensus;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/**
 * One answer from several draws or splits. Twice the median of p-values is a p-value, however they
 * depend on each other (by Markov's inequality). Statistics without p-values are kept apart, to be
 * turned into e-values at the level that is asked for.
 */
@Internal
public final class Repeats {
  private Repeats() {}

  /** Merges the runs on a table with these features. */
  public static Inference merge(List<String> names, List<Inference> runs) {
    Map<String, Integer> listed = new HashMap<>();
    runs.forEach(run -> run.family().forEach(name -> listed.merge(name, 1, Integer::sum)));
    // A feature that most runs left out has p-value 1, and needs no correcting for.
    List<String> family =
        names.stream().filter(name -> 2 * listed.getOrDefault(name, 0) >= runs.size()).toList();
    // But each run's own family adds chances of a small null p-value, and none of them may be lost.
    double usual = runs.stream().mapToInt(run -> run.family().size()).average().orElseThrow();
    double factor = 2 * Math.max(1, usual / Math.max(1, family.size()));
    Map<String, TestResult> merged = new HashMap<>();
    for (Inference run : runs) {
      run.byUnit()
          .keySet()
          .forEach(name -> merged.computeIfAbsent(name, key -> merge(key, runs, factor)));
    }
    Map<String, String> details = new TreeMap<>(runs.get(0).details());
    details.remove("penalty");
    // Warnings of one kind differ only after their colon.
    Map<String, String> kinds = new LinkedHashMap<>();
    for (Inference run : runs) {
      run.warnings().forEach(text -> kinds.putIfAbsent(text.replaceFirst(":.*", ""), text));
    }
    double least = 2 * runs.get(0).leastPValue();
    double explained = runs.stream().mapToDouble(Inference::explained).average().orElseThrow();
    List<double[]> each = runs.stream().map(Inference::statistics).toList();
    List<Candidate> sets = Consensus.of(runs.stream().map(Inference::choices).toList(), factor);
    Map<String, Inference> environments = new TreeMap<>();
    for (String name : runs.get(0).environments().keySet()) {
      environments.put(
          name, merge(names, runs.stream().map(run -> run.environments().get(name)).toList()));
    }
    return new Inference(
        merged,
        family,
        least,
        explained,
        List.copyOf(kinds.values()),
        details,
        each,
        sets,
        runs.stream().flatMap(run -> run.doubts().stream()).distinct().toList(),
        environments);
  }

  private static TestResult merge(String name, List<Inference> runs, double factor) {
    List<TestResult> some =
        runs.stream().map(run -> run.byUnit().get(name)).filter(Objects::nonNull).toList();
    ToDoubleFunction<ToDoubleFunction<TestResult>> median =
        part -> {
          double[] sorted = some.stream().mapToDouble(part).sorted().toArray();
          int middle = (runs.size() - 1) / 2;
          return Double.isNaN(sorted[0]) ? Double.NaN : middle < sorted.length ? sorted[middle] : 1;
        };
    return new TestResult(
        some.stream().mapToDouble(TestResult::statistic).sum() / runs.size(),
        Math.min(1, factor * median.applyAsDouble(TestResult::pValue)),
        some.stream().mapToDouble(TestResult::increase).sum() / runs.size(),
        Double.NaN,
        Double.NaN,
        Integer.signum(some.stream().mapToInt(TestResult::direction).sum()),
        median.applyAsDouble(TestResult::ofValues),
        median.applyAsDouble(TestResult::ofGaps));
  }
}
