package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.TestResult;
import io.eknockoff.runtime.Run;
import io.eknockoff.sets.Candidate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Tests whether a value is missing beside the value itself. Each is a feature of its own to the
 * test, and Simes's rule then joins the two, so the error rate is over the user's columns. Columns
 * that share their gaps cannot be told apart by them, and are proposed as a set.
 */
final class GapTests implements Procedure.Tester {
  private static final double VALUES = 0.75; // their share of the level, as most gaps say nothing

  private final Features table;
  private final GapMarks marks;
  private final Procedure.Tester tester;
  private final Function<Features, Procedure.Tester> testers;

  GapTests(Features table, Function<Features, Procedure.Tester> testers, Run run) {
    this.table = table;
    this.testers = testers;
    marks = GapMarks.of(table, run);
    tester = testers.apply(marks.features());
  }

  @Override
  public Inference test(Target target, Run run) {
    Inference found =
        new DetectionLimits(table.gaps(), marks, target, tester.test(target, run))
            .retested(more -> testers.apply(more).test(target, run));
    return (marks.owners().isEmpty() ? found : joined(found)).warning(marks.notes());
  }

  @Override
  public boolean isSeeded() {
    return tester.isSeeded();
  }

  private List<String> owners(String part) {
    return marks.owners().getOrDefault(part, List.of(part));
  }

  private Inference joined(Inference parts) {
    Map<String, List<String>> byUnit = new HashMap<>();
    parts
        .family()
        .forEach(
            part ->
                byUnit.computeIfAbsent(owners(part).get(0), key -> new ArrayList<>()).add(part));
    Map<String, Double> shares = new HashMap<>();
    byUnit.forEach(
        (unit, own) -> {
          int gaps = own.size() - (own.contains(unit) ? 1 : 0);
          double rest = gaps == own.size() ? 1 : 1 - VALUES;
          own.forEach(
              part -> shares.put(part, !part.equals(unit) ? rest / gaps : gaps == 0 ? 1 : VALUES));
        });
    Map<String, List<String>> marked = new LinkedHashMap<>();
    marks
        .owners()
        .forEach(
            (mark, units) ->
                units.forEach(
                    unit -> marked.computeIfAbsent(unit, key -> new ArrayList<>()).add(mark)));
    Map<String, TestResult> results = new HashMap<>(parts.byUnit());
    results.keySet().removeAll(marks.owners().keySet());
    marked.forEach(
        (unit, own) ->
            result(unit, own, parts.byUnit(), shares).ifPresent(one -> results.put(unit, one)));
    Stream<Candidate> shared =
        parts.family().stream()
            .filter(part -> owners(part).size() > 1 && parts.byUnit().containsKey(part))
            .map(part -> Candidate.of(part, pValue(parts.byUnit(), part)));
    Map<String, Inference> environments = new TreeMap<>();
    parts.environments().forEach((name, there) -> environments.put(name, joined(there)));
    return parts
        .with(
            results,
            table.names().stream().filter(byUnit::containsKey).toList(),
            parts.doubts().stream()
                .map(
                    one ->
                        new Doubt(
                            one.reason(),
                            one.note(),
                            one.units().stream().flatMap(part -> owners(part).stream()).toList()))
                .toList())
        .proposing(
            Stream.concat(parts.candidates().stream(), shared)
                .map(one -> ofUnits(one, shares))
                .toList())
        .from(environments);
  }

  static double pValue(Map<String, TestResult> results, String part) {
    TestResult result = results.get(part);
    return result == null ? 1 : result.pValue();
  }

  private Optional<TestResult> result(
      String unit, List<String> gaps, Map<String, TestResult> parts, Map<String, Double> shares) {
    List<String> all =
        Stream.concat(Stream.of(unit), gaps.stream()).filter(parts::containsKey).toList();
    if (all.isEmpty()) {
      return Optional.empty();
    }
    List<String> own =
        all.stream().filter(part -> owners(part).size() == 1 && shares.containsKey(part)).toList();
    double p =
        Tails.simes(
            own.stream().mapToDouble(part -> pValue(parts, part)).toArray(),
            own.stream().mapToDouble(shares::get).toArray());
    TestResult none = new TestResult(0, 1, 0, 0);
    String best =
        own.stream().min(Comparator.comparingDouble(part -> pValue(parts, part))).orElse(unit);
    TestResult shown = parts.getOrDefault(best, none);
    return Optional.of(
        new TestResult(
            shown.statistic(),
            p,
            shown.increase(),
            shown.low(),
            shown.high(),
            best.equals(unit) || pValue(parts, unit) < Guards.NOTABLE
                ? parts.getOrDefault(unit, none).direction()
                : 0,
            pValue(parts, unit),
            gaps.stream().mapToDouble(part -> pValue(parts, part)).min().orElseThrow()));
  }

  /** A set of parts as one of the user's units, within the share of the level that its lead has. */
  private Candidate ofUnits(Candidate set, Map<String, Double> shares) {
    Map<String, Double> weights = new LinkedHashMap<>();
    for (int u = 0; u < set.units().size(); u++) {
      List<String> units = owners(set.units().get(u));
      double each = set.weights().get(u) / units.size();
      units.forEach(unit -> weights.merge(unit, each, Double::sum));
    }
    return new Candidate(
        List.copyOf(weights.keySet()),
        List.copyOf(weights.values()),
        Math.min(1, set.pValue() / shares.getOrDefault(set.units().get(0), 1.0)),
        set.miss(),
        marks.owners().containsKey(set.units().get(0)));
  }
}
