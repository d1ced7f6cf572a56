package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.method.Inference;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import io.eknockoff.sets.Candidate;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Peaks;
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
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Where a true feature is beyond its detection limit, its neighbours are the only trace of its
 * value, and would be found for that. So a neighbour must also show in the rows where the feature
 * was measured: it is tested again with a slope of its own for the other rows, and the larger
 * p-value counts. Its first p-value still holds for the set of the two.
 *
 * <p>The other rows are the feature's {@link Piles}, and its gaps if they go with the target or
 * with the neighbour. A trace is weaker than its source, unless the two are close, or the source
 * has lost so much, that it has taken the credit. Piles of over two thirds of the rows count only
 * if {@link HiddenValues} show.
 */
final class DetectionLimits {
  private static final double EVIDENT = 0.05; // a larger p-value is hardly ever selected
  private static final double TELLING = 0.1; // of gaps; lenient, because a miss costs validity
  private static final double RELATED = 6.6; // chi-squared, at a chance of 0.01
  private static final double CLOSE = 0.7; // a correlation from which a trace can hide its source
  private static final double NEAR = 0.25; // the same for a source that has lost much
  private static final double MUCH =
      1 / 3.0; // of the rows; at the ends, they hold most of the variance
  private static final int MOST = 200; // units that are checked, the most evident first
  private static final int MOST_CLOSE = 8; // columns around each

  private final Map<String, BitSet> gaps;
  private final GapMarks marks;
  private final Inference found;
  private final Features features;
  private final ColumnStore x;
  private final int[] evident;
  private final HiddenValues hidden;
  private final List<String> takenAsReal = new ArrayList<>();
  private final Map<String, Double> evidence = new HashMap<>();
  private final Map<Integer, List<BitSet>> piles = new HashMap<>();
  private final Map<String, float[]> covariates = new LinkedHashMap<>();

  /** For each neighbour, the variables' columns that it may stand in for. */
  private final Map<Unit, Set<Integer>> suspects = new LinkedHashMap<>();

  DetectionLimits(Map<String, BitSet> gaps, GapMarks marks, Target target, Inference found) {
    this.gaps = gaps;
    this.marks = marks;
    this.found = found;
    features = marks.features();
    x = features.store();
    found.byUnit().forEach((name, result) -> evidence.put(name, result.pValue()));
    found.candidates().forEach(set -> evidence.merge(set.units().get(0), set.pValue(), Math::min));
    evident =
        Unit.columnsOf(
            features.tested().stream()
                .filter(unit -> evidence(unit.name()) < EVIDENT)
                .sorted(Comparator.comparingDouble(unit -> evidence(unit.name())))
                .limit(MOST)
                .toList());
    hidden = new HiddenValues(x, target, Indices.union(evident, features.adjustedColumns()));
  }

  private double evidence(String unit) {
    return evidence.getOrDefault(unit, 1.0);
  }

  private double evidence(int column) {
    return features.owner(column).map(unit -> evidence(unit.name())).orElse(0.0);
  }

  /** The p-value of a column or of its gaps; a covariate is taken to matter. */
  private double strength(int column) {
    return Math.min(evidence(column), evidence(mark(column)));
  }

  private String mark(int column) {
    return marks.byVariable().getOrDefault(features.columns().get(column).name(), "");
  }

  private BitSet gaps(int column) {
    return mark(column).isEmpty()
        ? new BitSet()
        : gaps.getOrDefault(features.columns().get(column).name(), new BitSet());
  }

  private List<BitSet> piles(int column) {
    boolean numbers =
        features.columns().get(column).kind() == Column.Kind.NUMERIC && !x.isGenotype(column);
    BitSet filled = gaps.getOrDefault(features.columns().get(column).name(), new BitSet());
    return piles.computeIfAbsent(
        column,
        j -> {
          List<BitSet> own = numbers ? Piles.of(x.column(j), filled) : List.of();
          // A neighbour would lose nearly all of its rows to such piles, and most are real values.
          if (share(own) <= 1 - MUCH || hidden.show(j, own)) {
            return own;
          }
          if (strength(j) < Guards.NOTABLE) {
            takenAsReal.add(features.columns().get(j).name());
          }
          return List.of();
        });
  }

  private double share(List<BitSet> some) {
    return some.stream().mapToDouble(BitSet::cardinality).sum() / x.rows();
  }

  private boolean hasLostMuch(int column) {
    return gaps(column).cardinality() > MUCH * x.rows();
  }

  private boolean isLimited(int column) {
    return !gaps(column).isEmpty() || !piles(column).isEmpty();
  }

  /** The evidence, with that of such neighbours from a test on a table with more covariates. */
  Inference retested(Function<Features, Inference> test) {
    int[] marked =
        gaps.isEmpty() ? new int[0] : Indices.where(x.width(), j -> evidence(mark(j)) < EVIDENT);
    for (int source : Indices.union(evident, marked, features.adjustedColumns())) {
      if (strength(source) < Guards.NOTABLE && isLimited(source)) {
        Arrays.stream(related(source, evident))
            .filter(j -> evidence(j) >= strength(source) || share(piles(source)) > 1 - MUCH)
            .forEach(j -> suspect(j, source));
      }
    }
    suspectClose(
        Arrays.stream(evident)
            .filter(
                j -> features.columns().get(j).kind() == Column.Kind.NUMERIC && !x.isGenotype(j))
            .toArray());
    Inference judged =
        suspects.isEmpty()
            ? found
            : demoted(
                test.apply(
                    features.withCovariates("unmeasured", List.copyOf(covariates.values()))));
    return judged.warning(
        Text.naming(
            "A value that most rows share is taken as real, and not as a detection limit (if it is one, name it as missing), in",
            takenAsReal));
  }

  /**
   * Among some columns, those that predict a source, their marks, and marks that go with its own.
   */
  private int[] related(int source, int[] columns) {
    int[] others = Arrays.stream(columns).filter(j -> !isPart(j, source)).toArray();
    List<float[]> vectors = new ArrayList<>(List.of(x.columns(others)));
    vectors.add(x.column(source));
    int[] close =
        Indices.take(
            others, new ForwardSelection(vectors, 0).grow(x.rows(), RELATED, 0, others.length));
    Set<String> theirs = Arrays.stream(close).mapToObj(this::mark).collect(Collectors.toSet());
    IntPredicate marking =
        j ->
            theirs.contains(unit(j).name())
                || (marks.owners().containsKey(unit(j).name())
                    && goWith(gaps(source), x.column(j)));
    return Indices.union(close, Arrays.stream(others).filter(marking).toArray());
  }

  private void suspectClose(int[] columns) {
    if (columns.length == 0) {
      return;
    }
    List<Peaks> closest = x.closest(columns);
    for (int c = 0; c < columns.length; c++) {
      for (int source : closest.get(c).largest(MOST_CLOSE, (float) NEAR * x.rows())) {
        if (!isPart(columns[c], source)
            && (hasLostMuch(source)
                || (x.closeness(columns[c], source) > CLOSE && isLimited(source)))) {
          suspect(columns[c], source);
        }
      }
    }
  }

  private Unit unit(int column) {
    return features.owner(column).orElseThrow();
  }

  /** Whether a tested column is in a source's unit, or marks its gaps. */
  private boolean isPart(int column, int source) {
    return ArrayUtils.contains(unit(column).columns(), source)
        || unit(column).name().equals(mark(source));
  }

  /** Whether a column has another mean or spread in some rows than in the rest. */
  private boolean goWith(BitSet rows, float[] column) {
    float[] inside = Vectors.standardised(within(rows, Vectors.ones(column.length)));
    return Stream.of(column, Vectors.standardised(Vectors.abs(column.clone())))
        .anyMatch(values -> Math.pow(Vectors.dot(inside, values), 2) > RELATED * column.length);
  }

  private void suspect(int column, int source) {
    float[] values = x.column(column);
    BitSet rows = new BitSet();
    List<BitSet> own = piles(source);
    own.forEach(rows::or);
    // With so few rows to learn from, even gaps at random are filled poorly.
    if (hasLostMuch(source) || evidence(mark(source)) < TELLING || goWith(gaps(source), values)) {
      rows.or(gaps(source));
    }
    if (!rows.isEmpty()) {
      suspects.computeIfAbsent(unit(column), key -> new LinkedHashSet<>()).add(source);
      covariates.put(column + " for " + source, within(rows, values));
      // Gaps have their mark already.
      IntStream.range(0, own.size())
          .forEach(
              k ->
                  covariates.put(
                      source + " pile " + k, within(own.get(k), Vectors.ones(values.length))));
    }
  }

  private static float[] within(BitSet rows, float[] values) {
    float[] some = new float[values.length];
    rows.stream().forEach(i -> some[i] = values[i]);
    return some;
  }

  private Inference demoted(Inference again) {
    Map<String, TestResult> results = new HashMap<>(found.byUnit());
    List<Candidate> sets = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    Map<String, Set<Integer>> sources = new HashMap<>();
    suspects.forEach(
        (unit, own) -> {
          String name = unit.name();
          double first = GapTests.pValue(results, name);
          double second = GapTests.pValue(again.byUnit(), name);
          sources.put(name, own);
          if (second > first) {
            results.put(name, again.byUnit().getOrDefault(name, new TestResult(0, 1, 0, 0)));
            widened(Candidate.of(name, first), own).ifPresent(sets::add);
          }
          if (evidence(name) < Guards.NOTABLE && second > Guards.NOTABLE) {
            notes.add(
                name
                    + " (for "
                    + own.stream()
                        .map(j -> features.columns().get(j).name())
                        .collect(Collectors.joining(" and "))
                    + ")");
          }
        });
    // Sparse models would prefer a whole neighbour to a source that is mostly filled in.
    List<Candidate> choices = again.choices().stream().filter(set -> set.miss() == 0).toList();
    for (Candidate set : found.candidates()) {
      Optional<Candidate> wider = widened(set, sources.getOrDefault(set.units().get(0), Set.of()));
      if (wider.filter(set::equals).isEmpty()) {
        double best =
            choices.stream()
                .filter(
                    other ->
                        set.units().contains(other.units().get(0))
                            && sources.containsKey(other.units().get(0)))
                .mapToDouble(Candidate::pValue)
                .min()
                .orElse(1);
        sets.add(set.with(Math.max(set.pValue(), best)));
      }
      wider.ifPresent(sets::add);
    }
    return found
        .with(results, found.family(), found.doubts())
        .proposing(sets)
        .warning(
            Text.naming(
                "These may only stand in for a neighbour where that is missing or at its limit, and are judged by the other rows",
                notes));
  }

  /** A set with some sources too; empty if one is a covariate, which no set can hold. */
  private Optional<Candidate> widened(Candidate set, Set<Integer> sources) {
    if (sources.stream().anyMatch(j -> features.owner(j).isEmpty())) {
      return Optional.empty();
    }
    List<String> units =
        Stream.concat(set.units().stream(), sources.stream().map(j -> unit(j).name()))
            .distinct()
            .toList();
    List<Double> weights = new ArrayList<>(set.weights());
    weights.addAll(Collections.nCopies(units.size() - weights.size(), weights.get(0)));
    return Optional.of(new Candidate(units, weights, set.pValue(), set.miss()));
  }
}
