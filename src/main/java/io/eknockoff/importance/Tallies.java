package io.eknockoff.importance;

import io.eknockoff.runtime.Internal;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;

/**
 * What is kept of some scored rows.
 *
 * @param byUnit the tally of each unit that the model uses, by name
 * @param loss the model's summed loss with nothing replaced
 * @param constantLoss the summed loss of a constant prediction
 */
@Internal
public record Tallies(long rows, Map<String, Tally> byUnit, double loss, double constantLoss)
    implements Serializable {
  /** No rows. */
  public static final Tallies NONE = new Tallies(0, Map.of(), 0, 0);

  /** The tallies of both sets of rows. */
  public Tallies plus(Tallies other) {
    Map<String, Tally> both = new HashMap<>(byUnit);
    other.byUnit.forEach((name, tally) -> both.merge(name, tally, Tally::plus));
    return new Tallies(
        rows + other.rows, both, loss + other.loss, constantLoss + other.constantLoss);
  }

  /** The share of the constant prediction's loss that the model removes. */
  public double explained() {
    return 1 - loss / constantLoss;
  }
}
