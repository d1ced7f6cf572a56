package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Run;
import io.eknockoff.sets.Candidate;
import io.eknockoff.sets.Clusters;
import io.eknockoff.sets.Smallest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * The sets of {@link HeldOutTest}. A {@link Clusters cluster} is tested as one feature is: all that
 * the model uses of it is drawn afresh, given only the columns outside it. The clusters are fixed
 * before the rows that test them are scored.
 *
 * <p>A cluster passes only if those that hold it do, so the expected number of false ones at a cut
 * is at most the cut times the number of innermost clusters. Guarantee: that of {@link
 * HeldOutTest}.
 */
final class HeldOutSets {
  private final Features features;
  private final Clusters clusters;
  private final Set<String> taken;
  // By the name that its tally has, and before any cluster that holds it.
  private final Map<String, List<Unit>> named = new LinkedHashMap<>();

  HeldOutSets(Features features) {
    this.features = features;
    clusters = new Clusters(features);
    taken = new HashSet<>(features.names());
  }

  /** Each cluster of which a model uses a part, as one unit. */
  List<Unit> probes(List<Unit> used, Run run) {
    Set<String> names = Set.copyOf(Unit.namesOf(used));
    for (List<Unit> cluster : clusters.around(used, run)) {
      String name = "set " + named.size();
      while (!taken.add(name)) {
        name += "'";
      }
      named.put(name, cluster);
    }
    return named.entrySet().stream()
        .filter(cluster -> !Collections.disjoint(names, Unit.namesOf(cluster.getValue())))
        .map(
            cluster ->
                new Unit(cluster.getKey(), List.of(), Unit.columnsOf(cluster.getValue()), false))
        .toList();
  }

  /**
   * The clusters, each led by its member of the smallest p-value.
   *
   * @param pValue of the unit or cluster of a name
   * @param family the number of used units, which the selection corrects for
   */
  List<Candidate> candidates(ToDoubleFunction<String> pValue, int family) {
    Set<String> inside = new HashSet<>();
    int innermost = 0;
    for (List<Unit> cluster : named.values()) {
      List<String> names = Unit.namesOf(cluster);
      innermost += Collections.disjoint(inside, names) ? 1 : 0;
      inside.addAll(names);
    }
    double correction = Math.max(1, innermost / Smallest.SHARE / Math.max(1, family));
    List<Map.Entry<String, List<Unit>>> outerFirst = new ArrayList<>(named.entrySet());
    Collections.reverse(outerFirst);
    Map<String, Double> outer = new HashMap<>();
    List<Candidate> candidates = new ArrayList<>();
    for (Map.Entry<String, List<Unit>> cluster : outerFirst) {
      List<Unit> units =
          cluster.getValue().stream()
              .sorted(Comparator.comparingDouble(unit -> pValue.applyAsDouble(unit.name())))
              .toList();
      double p =
          Math.max(
              correction * pValue.applyAsDouble(cluster.getKey()),
              outer.getOrDefault(units.get(0).name(), 0.0));
      units.forEach(unit -> outer.put(unit.name(), p));
      if (p < 1) {
        candidates.add(Candidate.around(features.store(), units, p));
      }
    }
    return candidates;
  }
}
