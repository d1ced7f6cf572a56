package io.eknockoff.method;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** One answer from several draws or splits. */
final class Repeats {
  private Repeats() {}

  /**
   * Twice the median of p-values is a p-value, however they depend on each other. Statistics
   * without p-values are kept apart, to be turned into e-values at the level that is asked for.
   */
  static Findings merge(Context context, List<Findings> runs) {
    Set<String> listed =
        runs.stream().flatMap(run -> run.family().stream()).collect(Collectors.toSet());
    boolean pValues = context.settings.method().hasPValues();
    Map<String, List<Finding>> found = new HashMap<>();
    runs.forEach(
        run ->
            run.byUnit()
                .forEach(
                    (name, finding) ->
                        found.computeIfAbsent(name, key -> new ArrayList<>()).add(finding)));
    // Under method loss a feature that most runs left out has p-value 1 and needs no correcting
    // for.
    List<String> family =
        context.testedNames().stream()
            .filter(
                name ->
                    listed.contains(name)
                        && (context.settings.method() != Method.LOSS
                            || 2 * found.getOrDefault(name, List.of()).size() >= runs.size()))
            .toList();
    // The chance of a small null p-value grows with each run's own family, so none may be lost by
    // merging.
    double factor =
        2
            * Math.max(
                1,
                runs.stream().mapToInt(run -> run.family().size()).average().orElseThrow()
                    / Math.max(1, family.size()));
    Map<String, Finding> merged = new HashMap<>();
    found.forEach(
        (name, some) -> {
          double median =
              DoubleStream.concat(
                      some.stream().mapToDouble(Finding::pValue),
                      DoubleStream.generate(() -> 1).limit((long) runs.size() - some.size()))
                  .sorted()
                  .skip((runs.size() - 1) / 2)
                  .findFirst()
                  .orElseThrow();
          merged.put(
              name,
              new Finding(
                  some.stream().mapToDouble(Finding::statistic).sum() / runs.size(),
                  pValues ? Math.min(1, factor * median) : Double.NaN,
                  some.stream().mapToDouble(Finding::increase).sum() / runs.size(),
                  Double.NaN,
                  Double.NaN,
                  Integer.signum(some.stream().mapToInt(Finding::direction).sum())));
        });
    Map<String, String> details = new HashMap<>(runs.get(0).details());
    details.remove("penalty");
    // Warnings of one kind differ only in the names after their colon.
    Collection<String> warnings =
        runs.stream()
            .flatMap(run -> run.warnings().stream())
            .collect(
                Collectors.toMap(
                    warning -> warning.replaceFirst(":.*", ""),
                    warning -> warning,
                    (first, later) -> first,
                    LinkedHashMap::new))
            .values();
    return new Findings(
        merged,
        family,
        2 * runs.get(0).leastPValue(),
        runs.stream().mapToDouble(Findings::explained).average().orElseThrow(),
        List.copyOf(warnings),
        details,
        runs.stream().map(Findings::statistics).toList());
  }
}
