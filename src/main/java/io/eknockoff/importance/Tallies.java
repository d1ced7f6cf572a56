package io.eknockoff.importance;

import io.eknockoff.runtime.Internal;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;

/**
 * What is kept of some scored rows.
 *
 * @param independent how many independent rows, clusters or stretches of time they are
 * @param byUnit the tally of each unit that the model uses, by name
 * @param loss the model's summed loss with nothing replaced
 * @param constantLoss the summed loss of a constant prediction
 */
@Internal
public record Tallies(
    long rows, long independent, Map<String, Tally> byUnit, double loss, double constantLoss)
    implements Serializable {
  /** No rows. */
  public static final Tallies NONE = new Tallies(0, 0, Map.of(), 0, 0);

  /** The tallies of both sets of rows. */
  public Tallies plus(Tallies other) {
    Map<String, Tally> both = new HashMap<>(byUnit);
    other.byUnit.forEach((name, tally) -> both.merge(name, tally, Tally::plus));
    return new Tallies(
        rows + other.rows,
        independent + other.independent,
        both,
        loss + other.loss,
        constantLoss + other.constantLoss);
  }

  /** The same, if all these rows are one cluster. */
  public Tallies asOne() {
    Map<String, Tally> joined = new HashMap<>();
    byUnit.forEach(
        (name, t) ->
            joined.put(
                name, new Tally(t.wins(), t.losses(), t.sum(), t.sum() * t.sum(), t.spread())));
    return new Tallies(rows, Math.min(1, rows), joined, loss, constantLoss);
  }

  /** The share of the constant prediction's loss that the model removes. */
  public double explained() {
    return 1 - loss / constantLoss;
  }
}
