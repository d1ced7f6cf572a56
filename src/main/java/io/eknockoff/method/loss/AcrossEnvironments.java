package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.family.Cox;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.TestResult;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Environments;
import io.eknockoff.rows.Partition;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.sets.Candidate;
import io.eknockoff.sets.Conjunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tests a target in each of its K environments, and asks for at least r of them (Li, Sesia, Romano,
 * Candes and Sabatti, 2022). A feature's p-value is that of a partial conjunction: K - r + 1 times
 * its r-th smallest (Benjamini and Heller, 2008).
 *
 * <p>Most features are null everywhere, and then far from any cut. So only those are corrected for
 * whose (r - 1)-th smallest p-value passes a bar; given that, a p-value below the bar is still
 * valid (Wang, Gui, Su, Sabatti and Owen, 2022). That needs independent environments, so it is not
 * done where rows are dependent.
 *
 * @param pooled tests a target that has no environments
 */
record AcrossEnvironments(
    Features features, Procedure.Tester pooled, BiFunction<Dataset, Run, Started> starter)
    implements Procedure.Tester {
  private static final double BAR = 0.2; // the largest usual level; a p-value above it becomes 1

  @Override
  public boolean isSeeded() {
    return pooled.isSeeded();
  }

  @Override
  public Inference test(Target target, Run run) {
    if (target.design().environments().isEmpty()) {
      return pooled.test(target, run);
    }
    Environments all = target.design().environments().get();
    List<Dataset> parts =
        IntStream.range(0, all.names().size()).mapToObj(e -> part(target, all, e)).toList();
    List<Started> started = new ArrayList<>();
    for (Dataset part : parts) {
      run.progress("Environments", started.size(), parts.size());
      started.add(starter.apply(part, run.child("environment", started.size())));
    }
    int[] asked = Indices.union(started.stream().map(Started::used).toArray(int[][]::new));
    Map<String, Inference> each = new TreeMap<>();
    for (int e = 0; e < parts.size(); e++) {
      each.put(
          all.names().get(e),
          started
              .get(e)
              .finish()
              .apply(Optional.of(asked))
              .noting(Map.of("rows", Integer.toString(parts.get(e).rows())))
              .warning(
                  Text.naming(
                      "These features are constant there, and cannot be seen to matter",
                      minus(parts.get(e).features().constant(), features.constant()))));
    }
    return annotated(joined(each, all.atLeast(), !target.design().dependence().isPresent()), each)
        .noting(
            Map.of(
                "environments",
                Text.format(
                    "at least %d of %d (%s)",
                    all.atLeast(), all.names().size(), Text.list(all.names()))));
  }

  private static List<String> minus(List<String> kept, List<String> removed) {
    return kept.stream().filter(Predicate.not(Set.copyOf(removed)::contains)).toList();
  }

  private Dataset part(Target target, Environments all, int environment) {
    int[] rows = all.rows(environment);
    Target some = target.take(rows);
    some = some.with(some.family(), some.design().with(Optional.<Environments>empty()));
    Optional<Partition> clusters = some.design().dependence().clusters();
    String lack =
        rows.length < Split.LEAST_ROWS
            ? Text.format("only %s, and needs %d", Text.count(rows.length, "row"), Split.LEAST_ROWS)
            : clusters.isPresent() && clusters.get().count() < Dependence.LEAST_UNITS
                ? Text.format(
                    "only %s, and needs %d",
                    Text.count(clusters.get().count(), "cluster"), Dependence.LEAST_UNITS)
                : some.family() instanceof Cox cox && cox.events() < Split.LEAST_FITTED
                    ? Text.format(
                        "only %s, and needs %d",
                        Text.count(cox.events(), "event"), Split.LEAST_FITTED)
                    : Arrays.stream(some.values()).distinct().count() == 1
                        ? "the same value of the target in every row"
                        : "";
    Features own = features.restandardised(features.store().take(rows).columns());
    if (lack.isEmpty() && own.tested().stream().noneMatch(unit -> unit.has(own::varies))) {
      lack = "no feature that varies";
    }
    if (!lack.isEmpty()) {
      throw new InputException(
          "Environment '%s' has %s; merge it with another, or leave its rows out.",
          all.names().get(environment), lack);
    }
    return Dataset.of(own, some);
  }

  private Inference joined(Map<String, Inference> each, int needed, boolean independent) {
    List<Inference> parts = List.copyOf(each.values());
    int spare = parts.size() - needed + 1;
    List<Unit> varied = features.varied();
    List<Candidate> sets =
        Conjunction.of(
            parts.stream()
                .map(
                    one ->
                        one.choices().stream()
                            .map(
                                set ->
                                    set.units().size() == 1 && set.miss() == 0
                                        ? set
                                        : set.with(
                                            set.pValue() * one.family().size() / varied.size()))
                            .toList())
                .toList(),
            needed);
    Set<String> leads = sets.stream().map(set -> set.units().get(0)).collect(Collectors.toSet());
    Map<String, TestResult> results = new HashMap<>();
    List<String> family = new ArrayList<>();
    for (String name : Unit.namesOf(varied)) {
      List<TestResult> best =
          parts.stream()
              .flatMap(one -> Stream.ofNullable(one.byUnit().get(name)))
              .sorted(Comparator.comparingDouble(TestResult::pValue))
              .limit(needed)
              .toList();
      IntToDoubleFunction ranked =
          rank ->
              rank == 0
                  ? 0
                  : rank > best.size() ? 1 : Math.min(1, spare * best.get(rank - 1).pValue());
      double p = ranked.applyAsDouble(needed);
      boolean filtered = independent && needed > 1;
      if (!filtered || ranked.applyAsDouble(needed - 1) <= BAR || leads.contains(name)) {
        family.add(name);
      }
      if (!best.isEmpty()) {
        boolean agree =
            best.size() == needed
                && best.stream().map(TestResult::direction).distinct().count() == 1;
        results.put(
            name,
            new TestResult(
                Tails.quantile(p / 2),
                filtered && p > BAR ? 1 : p,
                best.size() < needed
                    ? 0
                    : best.stream().mapToDouble(TestResult::increase).min().orElseThrow(),
                agree ? best.get(0).direction() : 0));
      }
    }
    double correction = (double) varied.size() / Math.max(1, family.size());
    return new Inference(
            results,
            family,
            parts.stream().mapToDouble(Inference::leastPValue).sorted().toArray()[needed - 1],
            parts.stream().mapToDouble(Inference::explained).average().orElseThrow())
        .proposing(
            sets.stream().map(set -> set.with(Math.min(1, set.pValue() * correction))).toList());
  }

  /** Adds each environment's warnings and doubts, once where all share them. */
  private static Inference annotated(Inference found, Map<String, Inference> each) {
    Inference noted = found.from(each);
    Set<String> said = new HashSet<>();
    for (Map.Entry<String, Inference> part : each.entrySet()) {
      for (String warning : part.getValue().warnings()) {
        boolean shared = each.values().stream().allMatch(one -> one.warnings().contains(warning));
        String note = shared ? warning : "In environment '" + part.getKey() + "': " + warning;
        List<Doubt> doubts =
            part.getValue().doubts().stream()
                .filter(doubt -> doubt.note().equals(warning))
                .map(doubt -> new Doubt(doubt.reason(), note, doubt.units()))
                .toList();
        if (said.add(note)) {
          noted = doubts.isEmpty() ? noted.warning(List.of(note)) : noted.doubting(doubts);
        }
      }
    }
    Map<String, String> shared = new TreeMap<>(each.values().iterator().next().details());
    each.values().forEach(one -> shared.entrySet().retainAll(one.details().entrySet()));
    shared.keySet().removeIf(key -> key.endsWith("rows"));
    return noted.noting(shared);
  }
}
