package io.eknockoff.sets;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * A lead and its stand-ins, in the order in which they cover the drawn models that lack the lead.
 * Every beginning of a chain is a set to report.
 */
@Internal
public final class Chain {
  /** The correlation with its lead below which a unit is no stand-in, as in SuSiE. */
  public static final double LEAST_CORRELATION = 0.5;

  static final int MOST_MEMBERS = 100; // a longer list tells the reader nothing
  private static final double RESERVED = 0.1; // models left uncovered, too few to found a chain
  private static final double LIKELY = 0.5; // a chain must cover more models than it misses
  private static final double UNSEEN = 0.5; // models added to the misses, as Jeffreys's prior does

  private final List<Integer> members = new ArrayList<>();
  private final List<Integer> misses = new ArrayList<>();
  private final BitSet uncovered = new BitSet();
  private final BitSet[] uses;
  private final float[] counts;
  private final int draws;
  private final int[] near;

  private Chain(int lead, BitSet[] uses, float[] counts, int draws, int[] near) {
    this.counts = counts;
    this.uses = uses;
    this.draws = draws;
    this.near = near;
    uncovered.set(0, draws);
    take(lead);
  }

  /**
   * Disjoint chains, likeliest lead first.
   *
   * @param uses for each unit, the drawn models that hold it
   */
  public static List<Chain> of(BitSet[] uses, int draws, Matrices.Entry correlation) {
    float[] counts = Vectors.floats(Stream.of(uses).mapToDouble(BitSet::cardinality).toArray());
    int[] ranked = Indices.largest(counts, counts.length, 0);
    BitSet taken = new BitSet();
    List<Chain> chains = new ArrayList<>();
    for (int lead : ranked) {
      if (taken.get(lead) || counts[lead] * MOST_MEMBERS < LIKELY * draws) {
        continue;
      }
      IntPredicate close = unit -> Math.abs(correlation.at(lead, unit)) >= LEAST_CORRELATION;
      int[] near = Arrays.stream(ranked).filter(close).toArray();
      if (Arrays.stream(near)
              .filter(unit -> !taken.get(unit))
              .limit(MOST_MEMBERS)
              .mapToDouble(unit -> counts[unit])
              .sum()
          < LIKELY * draws) {
        continue;
      }
      Chain chain = new Chain(lead, uses, counts, draws, near);
      for (int unit = chain.next(taken);
          unit >= 0 && chain.uncovered.cardinality() > RESERVED * draws;
          unit = chain.next(taken)) {
        chain.take(unit);
      }
      if (chain.uncovered.cardinality() < LIKELY * draws) {
        chain.members.forEach(taken::set);
        chains.add(chain);
      }
    }
    lengthen(chains, taken);
    return chains;
  }

  /** Gives each further unit to the chain that gains most by it. */
  private static void lengthen(List<Chain> chains, BitSet taken) {
    record Offer(Chain chain, int unit, int gain) {}
    PriorityQueue<Offer> offers = new PriorityQueue<>(Comparator.comparingInt(one -> -one.gain));
    Consumer<Chain> offer =
        chain -> {
          int unit = chain.next(taken);
          if (unit >= 0) {
            offers.add(new Offer(chain, unit, chain.gain(unit)));
          }
        };
    chains.forEach(offer);
    while (!offers.isEmpty()) {
      Offer best = offers.remove();
      if (!taken.get(best.unit)) {
        taken.set(best.unit);
        best.chain.take(best.unit);
      }
      offer.accept(best.chain);
    }
  }

  /** The free unit that covers most of the remaining models, or -1. */
  private int next(BitSet taken) {
    int best = -1;
    int most = 0;
    for (int a = 0;
        a < near.length && members.size() < MOST_MEMBERS && counts[near[a]] > most;
        a++) {
      int gain = taken.get(near[a]) || !uncovered.intersects(uses[near[a]]) ? 0 : gain(near[a]);
      best = gain > most ? near[a] : best;
      most = Math.max(most, gain);
    }
    return best;
  }

  private int gain(int unit) {
    BitSet both = (BitSet) uncovered.clone();
    both.and(uses[unit]);
    return both.cardinality();
  }

  private void take(int unit) {
    members.add(unit);
    uncovered.andNot(uses[unit]);
    misses.add(uncovered.cardinality());
  }

  /** The units, lead first. */
  public List<Integer> members() {
    return members;
  }

  /** The share of the models that hold each member. */
  public List<Double> weights() {
    return members.stream().map(unit -> (double) counts[unit] / draws).toList();
  }

  /** The chance that none of the first so many members matters. */
  public double miss(int size) {
    return (misses.get(size - 1) + UNSEEN) / draws;
  }
}
