package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.sets.Candidate;
import io.eknockoff.sets.Chain;
import io.eknockoff.sets.Smallest;
import io.eknockoff.store.ColumnStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Sets for a target that is curved or has uneven noise, where sparse linear models cannot be
 * trusted to place a signal. A lead is tested as a single feature is, but given only the columns
 * outside its set. While it has too little evidence, the set takes in the columns that best predict
 * the lead.
 *
 * <p>That order does not depend on the target, and the sets are nested, so testing from the largest
 * down needs no correction. The choice of the lead does: its p-value is corrected for all columns,
 * and doubled, because the single features have a claim on the level too. Guarantee: that of {@link
 * DistilledCrt}. The sets are wider than those of {@link StandIns}.
 */
final class NeighbourSets {
  private static final int ROUNDS = 12; // in which a set grows to about 40 members
  private static final int GROWTH = 3; // a set grows by one member, and one for so many that it has
  private static final double DECISIVE = 1e-4; // passes the usual cuts, so the set need not grow

  private final SetTests tests;
  private final ConditionalLaws laws;
  private final int[] curved;
  private final Map<String, TestResult> singles;
  private final ColumnStore x;
  private final Features features;
  private final Set<Unit> claimed = new HashSet<>();
  private final Set<Unit> decided = new HashSet<>();

  /** A lead's set so far, and the candidates that it has been. */
  private record Growing(int lead, List<Unit> units, List<Candidate> steps) {}

  private NeighbourSets(SetTests tests, Baseline baseline, Map<String, TestResult> singles) {
    this.singles = singles;
    this.tests = tests;
    laws = baseline.laws();
    curved =
        Indices.union(baseline.curvatures().stream().map(Curvature::inputs).toArray(int[][]::new));
    x = laws.features().store();
    features = laws.features();
  }

  /** Sets around the leads that do not stand alone, with p-values in a family of this size. */
  static List<Candidate> of(
      SetTests tests,
      Baseline baseline,
      int[] leads,
      Map<String, TestResult> singles,
      int family,
      Run run) {
    if (leads.length == 0) {
      return List.of();
    }
    NeighbourSets sets = new NeighbourSets(tests, baseline, singles);
    int population = sets.x.width() - sets.features.adjustedColumns().length;
    List<Growing> all = new ArrayList<>();
    for (int lead : leads) {
      Unit unit = sets.features.owner(lead).orElse(null);
      if (unit != null && sets.claimed.add(unit)) {
        TestResult single = singles.get(unit.name());
        if (single == null || single.pValue() > DECISIVE) {
          all.add(new Growing(lead, new ArrayList<>(List.of(unit)), new ArrayList<>()));
        } else {
          sets.decided.add(unit);
        }
      }
    }
    // A set that held a feature which is selected alone could not be reported.
    sets.decided.addAll(notable(sets.laws.features(), singles, family));
    sets.claimed.addAll(sets.decided);
    List<Growing> open = all;
    for (int round = 0; round < ROUNDS && !open.isEmpty(); round++) {
      open = sets.grow(open, Math.max(1, (double) population / family) / Smallest.SHARE, run);
    }
    List<Candidate> candidates = new ArrayList<>();
    for (Growing set : all) {
      double larger = 0;
      for (int step = set.steps.size() - 1; step >= 0; step--) {
        Candidate own = set.steps.get(step);
        larger = Math.max(larger, own.pValue());
        candidates.add(own.with(larger));
      }
    }
    return candidates;
  }

  /** The units that every usual rule selects by themselves, in a family of this size. */
  static List<Unit> notable(Features features, Map<String, TestResult> singles, int family) {
    return features.tested().stream()
        .filter(
            unit -> {
              TestResult single = singles.get(unit.name());
              return single != null && single.pValue() * family < Guards.NOTABLE;
            })
        .toList();
  }

  /** Tests each set as it stands, and returns those that have then grown. */
  private List<Growing> grow(List<Growing> open, double correction, Run run) {
    List<int[]> columns = open.stream().map(set -> Unit.columnsOf(set.units)).toList();
    List<int[]> masked = new ArrayList<>();
    List<Neighbours.Request> requests = new ArrayList<>();
    for (int s = 0; s < open.size(); s++) {
      int[] all = columns.get(s);
      int[] inCurves = Indices.shared(all, curved);
      masked.add(Indices.union(new int[] {open.get(s).lead}, inCurves));
      Arrays.stream(masked.get(s)).forEach(j -> requests.add(new Neighbours.Request(j, all)));
    }
    Iterator<NodewiseFit> fits = laws.given(requests, run).iterator();
    List<List<NodewiseFit>> means =
        masked.stream().map(own -> Stream.generate(fits::next).limit(own.length).toList()).toList();
    List<Double> pValues = tests.testFirsts(columns, masked, means, run);
    List<Growing> grown = new ArrayList<>();
    for (int s = 0; s < open.size(); s++) {
      Growing set = open.get(s);
      double p = Math.min(1, correction * pValues.get(s));
      // Also for a lead alone, whose own p-value may have paid dearly for entering the Lasso.
      set.steps.add(Candidate.around(x, set.units, p));
      int[] neighbours = means.get(s).get(0).neighbours();
      if (p <= DECISIVE) {
        decided.addAll(set.units);
      }
      // Sets that block each other may both hold too little, so they are allowed to overlap at
      // last.
      else if (takeInParents(set)
          || takeIn(set, neighbours, claimed)
          || takeIn(set, neighbours, decided)) {
        grown.add(set);
      }
    }
    return grown;
  }

  /** A proxy is predicted best by the columns that its terms are made of, however uncorrelated. */
  private boolean takeInParents(Growing set) {
    int[] parents =
        Indices.union(
            Term.columnsOf(laws.proxies().terms().getOrDefault(set.lead, List.of())),
            laws.tangles().parents(set.lead));
    List<Unit> fresh =
        Arrays.stream(parents)
            .mapToObj(features::owner)
            .flatMap(Optional::stream)
            .filter(unit -> !decided.contains(unit) && !set.units.contains(unit))
            .distinct()
            .toList();
    claimed.addAll(fresh);
    return set.units.addAll(fresh);
  }

  /** A lead with evidence of its own may yet be selected alone, so its set blocks no other. */
  private boolean takeIn(Growing set, int[] neighbours, Set<Unit> barred) {
    int before = set.units.size();
    TestResult single = singles.get(set.units.get(0).name());
    boolean claims = single == null || single.pValue() >= Guards.NOTABLE;
    for (int column : neighbours) {
      Unit unit = features.owner(column).orElse(null);
      if (set.units.size() <= before + before / GROWTH
          && unit != null
          && !barred.contains(unit)
          && !set.units.contains(unit)
          && x.closeness(set.lead, column) >= Chain.LEAST_CORRELATION) {
        set.units.add(unit);
      }
    }
    claimed.addAll(claims ? set.units : List.of());
    return set.units.size() > before;
  }
}
