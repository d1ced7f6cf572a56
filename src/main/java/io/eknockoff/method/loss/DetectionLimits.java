package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.method.Inference;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import io.eknockoff.sets.Candidate;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * Where a true feature is below its detection limit, its neighbours are the only trace of its
 * value, and would be found for that. So a neighbour must also show in the rows where the feature
 * was measured: it is tested again with a slope of its own for the other rows, and the larger
 * p-value counts. Those are the feature's gaps, if they say something of the target, or the rows
 * that share its lowest or highest value, which is how a limit is often written.
 */
final class DetectionLimits {
  private static final double EVIDENT = 0.05; // a larger p-value is hardly ever selected
  private static final double TELLING = 0.1; // of gaps; lenient, because a miss costs validity
  private static final double RELATED = 6.6; // chi-squared of a neighbour, at a chance of 0.01
  private static final double PILED = 0.03; // of the rows; in fewer, a neighbour gains nothing
  private static final int FINE = 20; // distinct values, beyond which a column is a measurement
  private static final int STANDS_OUT = 2; // times as frequent as any other value
  private static final int MOST = 200; // columns that are compared, the most evident first

  private final Map<String, BitSet> gaps;
  private final GapMarks marks;
  private final Inference found;
  private final Features features;
  private final Map<String, Double> evidence = new HashMap<>();
  private final List<float[]> slopes = new ArrayList<>();

  /** For each neighbour, the features that it may stand in for. */
  private final Map<String, Set<String>> suspects = new LinkedHashMap<>();

  DetectionLimits(Map<String, BitSet> gaps, GapMarks marks, Inference found) {
    this.gaps = gaps;
    this.marks = marks;
    this.found = found;
    features = marks.features();
    found.byUnit().forEach((name, result) -> evidence.put(name, result.pValue()));
    found.candidates().forEach(set -> evidence.merge(set.units().get(0), set.pValue(), Math::min));
  }

  private double evidence(String unit) {
    return evidence.getOrDefault(unit, 1.0);
  }

  /** Of a column or of its gaps. */
  private double strength(Unit unit, int column) {
    return Math.min(evidence(unit.name()), evidence(mark(column)));
  }

  private String mark(int column) {
    return marks.byVariable().getOrDefault(features.columns().get(column).name(), "");
  }

  /** The evidence, with that of such neighbours from a test on a table with more covariates. */
  Inference retested(Function<Features, Inference> test) {
    List<Unit> evident =
        features.tested().stream()
            .filter(unit -> evidence(unit.name()) < EVIDENT)
            .sorted(Comparator.comparingDouble(unit -> evidence(unit.name())))
            .limit(MOST)
            .toList();
    Stream<Unit> marked =
        gaps.isEmpty()
            ? Stream.of()
            : features.units().stream().filter(unit -> unit.has(j -> evidence(mark(j)) < EVIDENT));
    for (Unit unit : Stream.concat(evident.stream(), marked).distinct().toList()) {
      Arrays.stream(unit.columns())
          .filter(j -> strength(unit, j) < Guards.NOTABLE)
          .forEach(j -> unmeasured(j).forEach(rows -> suspect(unit, j, rows, evident)));
    }
    return suspects.isEmpty()
        ? found
        : demoted(test.apply(features.withCovariates("unmeasured", slopes)));
  }

  private List<BitSet> unmeasured(int column) {
    Column described = features.columns().get(column);
    BitSet filled = gaps.getOrDefault(described.name(), new BitSet());
    List<BitSet> all =
        new ArrayList<>(evidence(mark(column)) < TELLING ? List.of(filled) : List.of());
    if (described.kind() == Column.Kind.NUMERIC && !features.store().isGenotype(column)) {
      float[] values = features.store().column(column);
      Stream.of(NumberUtils.min(values), NumberUtils.max(values))
          .forEach(end -> pile(values, end, filled).ifPresent(all::add));
    }
    return all;
  }

  /** The rows at an end, if they are many and the other values seldom repeat. */
  private static Optional<BitSet> pile(float[] values, float end, BitSet filled) {
    int[] at = Indices.where(values.length, i -> values[i] == end && !filled.get(i));
    int others = values.length - at.length;
    if (at.length < Math.max(GapMarks.LEAST_ROWS, PILED * values.length)
        || others < 2 * GapMarks.LEAST_ROWS) {
      return Optional.empty();
    }
    // Rounded measurements repeat too, but far less often than the limit does.
    Map<Float, Integer> counts = new HashMap<>();
    IntStream.range(0, values.length)
        .filter(i -> values[i] != end)
        .forEach(i -> counts.merge(values[i], 1, Integer::sum));
    BitSet rows = new BitSet();
    Arrays.stream(at).forEach(rows::set);
    return Optional.of(rows)
        .filter(
            any ->
                counts.size() > Math.min(others / 2, FINE)
                    && at.length > STANDS_OUT * Collections.max(counts.values()));
  }

  private void suspect(Unit unit, int column, BitSet rows, List<Unit> evident) {
    ColumnStore x = features.store();
    int[] others =
        Unit.columnsOf(
            evident.stream()
                .filter(other -> !other.equals(unit) && !other.name().equals(mark(column)))
                .toList());
    List<float[]> vectors = new ArrayList<>(List.of(x.columns(others)));
    vectors.add(x.column(column));
    int[] related =
        Indices.take(
            others, new ForwardSelection(vectors, 0).grow(x.rows(), RELATED, 0, others.length));
    Set<String> theirGaps = Arrays.stream(related).mapToObj(this::mark).collect(Collectors.toSet());
    float[] inRows = Vectors.standardised(within(rows, Vectors.ones(x.rows())));
    int before = slopes.size();
    for (int j : others) {
      String name = features.owner(j).orElseThrow().name();
      boolean together =
          marks.owners().containsKey(name)
              && Math.pow(Vectors.dot(inRows, x.column(j)), 2) > RELATED * x.rows();
      // A trace is weaker than its source.
      if ((ArrayUtils.contains(related, j) || theirGaps.contains(name) || together)
          && evidence(name) >= strength(unit, column)) {
        suspects.computeIfAbsent(name, key -> new LinkedHashSet<>()).add(unit.name());
        slopes.add(within(rows, x.column(j)));
      }
    }
    if (slopes.size() > before && !rows.equals(gaps.get(features.columns().get(column).name()))) {
      slopes.add(inRows);
    }
  }

  private static float[] within(BitSet rows, float[] values) {
    float[] some = new float[values.length];
    rows.stream().forEach(i -> some[i] = values[i]);
    return some;
  }

  private Inference demoted(Inference again) {
    Map<String, TestResult> results = new HashMap<>(found.byUnit());
    for (String name : suspects.keySet()) {
      if (results.containsKey(name)
          && GapTests.pValue(again.byUnit(), name) > GapTests.pValue(results, name)) {
        results.put(name, again.byUnit().getOrDefault(name, new TestResult(0, 1, 0, 0)));
      }
    }
    List<Candidate> choices = again.choices();
    UnaryOperator<Candidate> checked =
        set -> {
          String lead = set.units().get(0);
          if (set.units().containsAll(suspects.getOrDefault(lead, Set.of()))) {
            return set;
          }
          double best =
              choices.stream()
                  .filter(other -> set.units().contains(other.units().get(0)))
                  .mapToDouble(Candidate::pValue)
                  .min()
                  .orElse(1);
          return set.with(Math.max(set.pValue(), best));
        };
    List<String> pairs =
        suspects.entrySet().stream()
            .filter(
                one ->
                    evidence(one.getKey()) < Guards.NOTABLE
                        && GapTests.pValue(results, one.getKey()) > Guards.NOTABLE)
            .map(one -> one.getKey() + " (for " + String.join(" and ", one.getValue()) + ")")
            .toList();
    return found
        .with(results, found.family(), found.doubts())
        .proposing(found.candidates().stream().map(checked).toList())
        .warning(
            Text.naming(
                "These show mainly in the rows where a stronger neighbour is missing or at its limit, so they may only stand in for it, and are judged by the other rows",
                pairs));
  }
}
