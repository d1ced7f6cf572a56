package io.eknockoff.method;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.sets.Candidate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a method found for one target.
 *
 * @param byUnit the result of each unit that the model used, by name
 * @param family the names of the units that the selection must correct for
 * @param leastPValue the smallest p-value that these rows could have given
 * @param explained the share of a constant's held-out loss that the model removes, or NaN
 * @param details what the method chose by itself
 * @param repeats the family's statistics in each of several runs; empty for one
 * @param candidates sets of units to report where no member stands alone
 * @param doubts what the checks found; each has its note among the warnings
 * @param environments what was found in each, by name; empty if the rows have none
 */
@Internal
public record Inference(
    Map<String, TestResult> byUnit,
    List<String> family,
    double leastPValue,
    double explained,
    List<String> warnings,
    Map<String, String> details,
    List<double[]> repeats,
    List<Candidate> candidates,
    List<Doubt> doubts,
    Map<String, Inference> environments) {
  /** The results of one run, with nothing else to say yet. */
  public Inference(
      Map<String, TestResult> byUnit, List<String> family, double leastPValue, double explained) {
    this(
        byUnit,
        family,
        leastPValue,
        explained,
        List.of(),
        Map.of(),
        List.of(),
        List.of(),
        List.of(),
        Map.of());
  }

  /** The results of a method that gives only statistics with fair null signs. */
  public static Inference ofSigns(Features features, Map<String, Double> statistics) {
    Map<String, TestResult> found = new HashMap<>();
    statistics.forEach((name, w) -> found.put(name, new TestResult(w, Double.NaN, Double.NaN, 0)));
    found.values().removeIf(result -> result.statistic() == 0);
    return new Inference(found, Unit.namesOf(features.tested()), Double.NaN, Double.NaN);
  }

  /** The same with another run's results for some units. */
  public Inference taking(Inference other, List<String> units) {
    Map<String, TestResult> all = new HashMap<>(byUnit);
    all.keySet().removeAll(Set.copyOf(units));
    units.stream()
        .filter(other.byUnit::containsKey)
        .forEach(name -> all.put(name, other.byUnit.get(name)));
    return with(all, family, doubts);
  }

  /** The same with other results, family and doubts. */
  public Inference with(Map<String, TestResult> results, List<String> units, List<Doubt> about) {
    return new Inference(
        results,
        units,
        leastPValue,
        explained,
        warnings,
        details,
        repeats,
        candidates,
        about,
        environments);
  }

  /** The same with more warnings. */
  public Inference warning(List<String> more) {
    List<String> all = Stream.concat(warnings.stream(), more.stream()).toList();
    return new Inference(
        byUnit,
        family,
        leastPValue,
        explained,
        all,
        details,
        repeats,
        candidates,
        doubts,
        environments);
  }

  /** The same with more doubts, and their notes. */
  public Inference doubting(List<Doubt> more) {
    List<Doubt> all = Stream.concat(doubts.stream(), more.stream()).toList();
    return new Inference(
            byUnit,
            family,
            leastPValue,
            explained,
            warnings,
            details,
            repeats,
            candidates,
            all,
            environments)
        .warning(more.stream().map(Doubt::note).toList());
  }

  /** The same with more details. */
  public Inference noting(Map<String, String> more) {
    Map<String, String> all = new TreeMap<>(details);
    all.putAll(more);
    return new Inference(
        byUnit,
        family,
        leastPValue,
        explained,
        warnings,
        all,
        repeats,
        candidates,
        doubts,
        environments);
  }

  /** The same with sets to choose from. */
  public Inference proposing(List<Candidate> sets) {
    return new Inference(
        byUnit,
        family,
        leastPValue,
        explained,
        warnings,
        details,
        repeats,
        sets,
        doubts,
        environments);
  }

  /** The same with what it was put together from. */
  public Inference from(Map<String, Inference> each) {
    return new Inference(
        byUnit,
        family,
        leastPValue,
        explained,
        warnings,
        details,
        repeats,
        candidates,
        doubts,
        each);
  }

  /** Whether the test has looked for residuals that agree between close rows. */
  public boolean checkedFit() {
    return Text.label(Scheme.ALL_ROWS).equals(details.get("scheme"));
  }

  /** Each of the family alone, in its order. */
  List<Candidate> singles() {
    double[] pValues = pValues();
    return IntStream.range(0, pValues.length)
        .mapToObj(j -> Candidate.of(family.get(j), pValues[j]))
        .toList();
  }

  /** Those, and the larger sets. */
  public List<Candidate> choices() {
    return Stream.concat(singles().stream(), candidates.stream()).toList();
  }

  double[] statistics() {
    return each(TestResult::statistic, 0);
  }

  double[] pValues() {
    return each(TestResult::pValue, 1);
  }

  private double[] each(ToDoubleFunction<TestResult> value, double unused) {
    return family.stream()
        .map(byUnit::get)
        .mapToDouble(result -> result == null ? unused : value.applyAsDouble(result))
        .toArray();
  }
}
