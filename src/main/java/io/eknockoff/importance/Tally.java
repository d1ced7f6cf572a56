package io.eknockoff.importance;

import io.eknockoff.runtime.Internal;
import java.io.Serializable;

/**
 * Sums over rows of T, one unit's increase in loss times the row's weight. Tallies of disjoint rows
 * add up, unless they part a cluster.
 *
 * @param wins rows with T above zero; a tie counts on neither side
 * @param squares of each row's T, or of each cluster's total
 * @param spread the sum of each row's variance of the loss over its draws
 */
@Internal
public record Tally(long wins, long losses, double sum, double squares, double spread)
    implements Serializable {
  /** The tally of a unit that changes no prediction. */
  public static final Tally TIED = new Tally(0, 0, 0, 0, 0);

  /** The tally of both sets of rows. */
  public Tally plus(Tally other) {
    return new Tally(
        wins + other.wins,
        losses + other.losses,
        sum + other.sum,
        squares + other.squares,
        spread + other.spread);
  }
}
