package io.eknockoff.sets;

import io.eknockoff.runtime.Internal;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The sets that hold a column which matters in each of r environments; it need not be the same
 * column. Such a set is the union of overlapping candidates, one from each of those environments.
 * It is false only if one of them is, and disjoint unions share no candidate, so the candidates'
 * own correction for all columns carries over.
 */
@Internal
public final class Conjunction {
  private static final double NOTABLE = 0.05; // no usual rule selects a larger p-value

  private Conjunction() {}

  /** For each candidate, its union with the best that overlap it and are as surely placed. */
  public static List<Candidate> of(List<List<Candidate>> environments, int needed) {
    int spare = environments.size() - needed + 1;
    List<List<Candidate>> notable =
        environments.stream()
            .map(all -> all.stream().filter(one -> one.pValue() * spare < NOTABLE).toList())
            .toList();
    Set<Candidate> joined = new LinkedHashSet<>();
    for (Candidate one : notable.stream().flatMap(List::stream).toList()) {
      List<Candidate> best =
          notable.stream()
              .flatMap(
                  all ->
                      all.stream()
                          .filter(other -> other.miss() <= one.miss())
                          .filter(other -> !Collections.disjoint(other.units(), one.units()))
                          .min(Candidate.BY_P.thenComparingInt(other -> other.units().size()))
                          .stream())
              .sorted(Candidate.BY_P)
              .limit(needed)
              .toList();
      if (best.size() == needed) {
        joined.add(Candidate.union(best, spare * best.get(needed - 1).pValue()));
      }
    }
    return joined.stream().filter(set -> set.units().size() > 1).toList();
  }
}
