package io.eknockoff.control;

import io.eknockoff.runtime.Internal;
import org.apache.commons.numbers.gamma.RegularizedBeta;

/** The exact two-sided binomial test on the rows that are not tied. */
@Internal
public final class SignTest {
  private SignTest() {}

  /**
   * min(1, 2 P(B &ge; max(wins, losses))) for B binomial(wins + losses, 1/2). The tail is computed
   * directly, so it keeps its relative accuracy down to the smallest normal double, where it stops.
   */
  public static double pValue(long wins, long losses) {
    if (Math.abs(wins - losses) <= 1) {
      return 1;
    }
    double tail =
        RegularizedBeta.value(0.5, (double) Math.max(wins, losses), Math.min(wins, losses) + 1.0);
    return Math.max(Double.MIN_NORMAL, Math.min(1, 2 * tail));
  }
}
