package io.eknockoff.method.loss;

import io.eknockoff.sets.Candidate;
import io.eknockoff.sets.Chain;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * One signal in a target: a lead and the units that could stand in for it.
 *
 * @param units those of the chain, lead first
 * @param column the lead's likeliest column
 * @param pValue for "that column adds nothing to the other signals' leads", uncorrected
 * @param parts the units that the column {@linkplain Sums sums up} or is a {@linkplain Proxies
 *     proxy} of, but for other leads
 * @param doubt the p-value given those too, or 0 if there are none
 */
record Signal(
    List<String> units, Chain chain, int column, double pValue, List<String> parts, double doubt) {
  /** The name of the unit that leads. */
  String lead() {
    return units.get(0);
  }

  /**
   * Every beginning of the chain. The drawn models cannot tell a sum from its parts, so a set
   * without the parts must pass the test given them, corrected like the other. It is offered again
   * with them.
   *
   * @param correction the factor on the p-value
   */
  List<Candidate> candidates(double correction) {
    double absent = Math.min(1, pValue * correction);
    double alone = Math.min(1, Math.max(pValue, doubt) * correction);
    List<Double> weights = chain.weights();
    List<Candidate> candidates = new ArrayList<>();
    for (int size = 1; size <= units.size(); size++) {
      List<String> first = units.subList(0, size);
      double miss = chain.miss(size);
      candidates.add(new Candidate(first, weights.subList(0, size), alone, miss));
      if (doubt > pValue) {
        List<String> wider = Stream.concat(first.stream(), parts.stream()).distinct().toList();
        List<Double> shares = new ArrayList<>(weights.subList(0, size));
        shares.addAll(Collections.nCopies(wider.size() - size, doubt / parts.size()));
        candidates.add(new Candidate(wider, shares, absent, miss));
      }
    }
    return candidates;
  }
}
