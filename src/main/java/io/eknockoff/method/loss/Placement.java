package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Marks;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.method.Inference;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.sets.Candidate;
import io.eknockoff.sets.Chain;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Peaks;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * Which signals get their sets from the sparse models of {@link StandIns}; the others get the wider
 * {@link NeighbourSets}. Sparse models are straight and have even noise. Where a target has curves,
 * a column of many values may well have one that was missed, which a neighbour then fits better. A
 * genotype has no room for that. So it keeps its set, unless it is a stand-in for a term or for a
 * term's column: to it the curves are only more noise.
 *
 * @param modelled the signals that sparse models place
 * @param throughout whether they are trusted wherever a column is not tangled
 */
record Placement(Baseline baseline, StandIns standIns, List<Signal> modelled, boolean throughout) {
  private static final double CLEARLY = 10; // above the chi-squared that chance reaches once
  private static final int FEW = 3; // values, as of a genotype

  /** No signal is left to sparse models. */
  static Placement byTests(Baseline baseline, StandIns standIns) {
    return new Placement(baseline, standIns, List.of(), false);
  }

  /** Every signal that they can be trusted with is. */
  static Placement of(Baseline baseline, StandIns standIns) {
    if (!isEven(baseline)) {
      return byTests(baseline, standIns);
    }
    Features features = baseline.laws().features();
    ColumnStore x = features.store();
    List<float[]> curved = new ArrayList<>();
    Term.values(baseline.terms(), x::column).forEach(one -> curved.add(Vectors.standardised(one)));
    Collections.addAll(curved, x.columns(Term.columnsOf(baseline.terms())));
    // A sparse linear model would believe a tangled column, or the luckiest of some twins' fills.
    List<String> doubted =
        Unit.namesOf(
            features.owning(
                Indices.union(
                    baseline.laws().tangles().columns(),
                    Term.columnsOf(baseline.terms()),
                    unevenlyFilled(features, standIns))));
    if (!curved.isEmpty() && x.isInFile()) {
      // One pass serves all leads.
      x.closest(standIns.signals().stream().mapToInt(Signal::column).toArray());
    }
    List<Signal> modelled =
        standIns.signals().stream()
            .filter(one -> !doubted.contains(one.lead()))
            .filter(one -> curved.isEmpty() || isApart(x, one.column(), curved))
            .toList();
    return new Placement(
        baseline,
        standIns,
        modelled,
        curved.isEmpty()
            && (modelled.size() == standIns.signals().size() || Marks.of(features).isEmpty()));
  }

  /** The leads that are, or have, a mark of gaps which go with another column beyond chance. */
  private static int[] unevenlyFilled(Features features, StandIns standIns) {
    int[] leads = standIns.signals().stream().mapToInt(Signal::column).toArray();
    List<int[]> pairs =
        Marks.of(features).stream()
            .map(mark -> Indices.union(mark.columns(), Marks.columnsUnder(features, mark)))
            .filter(pair -> Indices.shared(pair, leads).length > 0)
            .toList();
    if (pairs.isEmpty()) {
      return new int[0];
    }
    ColumnStore x = features.store();
    float beyond = (float) Math.sqrt(x.rows() * (2 * Math.log(x.width()) + CLEARLY));
    List<Peaks> closest = x.closest(pairs.stream().mapToInt(pair -> pair[0]).toArray());
    // The closest is the mark itself.
    return Indices.union(
        Indices.take(
                pairs,
                Indices.where(pairs.size(), a -> closest.get(a).largest(2, beyond).length > 1))
            .toArray(int[][]::new));
  }

  /** Whether the known terms leave even, independent noise in the whitened rows. */
  private static boolean isEven(Baseline baseline) {
    Target target = baseline.target();
    return baseline.isCaught()
        && baseline.clipping().count() == 0
        && !SeparatedClasses.are(target, baseline.path().explained())
        && !target.design().isWeighted()
        && target.design().dependence().isTrusted();
  }

  /**
   * Whether a column and its stand-ins have few values, and it is no stand-in for any of the
   * others.
   */
  private static boolean isApart(ColumnStore x, int position, List<float[]> others) {
    float[] column = x.column(position);
    float close = (float) Chain.LEAST_CORRELATION * column.length;
    return Arrays.stream(x.closest(new int[] {position}).get(0).largest(ColumnStore.CLOSEST, close))
            .allMatch(j -> x.isGenotype(j) || Vectors.levels(x.column(j), FEW).length > 0)
        && others.stream().allMatch(other -> Math.abs(Vectors.dot(column, other)) < close);
  }

  /**
   * Adds the sets to the single features' results.
   *
   * @param leads of the conditional tests, unless sparse models place them
   */
  Inference addTo(Inference found, SetTests tests, int[] leads, Run run) {
    int family = found.family().size();
    int[] open = Indices.minus(leads, modelled.stream().mapToInt(Signal::column).toArray());
    List<Candidate> sets =
        new ArrayList<>(NeighbourSets.of(tests, baseline, open, found.byUnit(), family, run));
    double correction = (double) Math.max(standIns.population(), family) / family;
    modelled.forEach(signal -> sets.addAll(signal.candidates(correction)));
    String how =
        throughout
            ? "by sparse models"
            : modelled.isEmpty()
                ? "by conditional tests"
                : "by sparse models where no curve is near and gaps are at random, and else by conditional tests";
    return found.proposing(sets).noting(Map.of("sets", how));
  }
}
