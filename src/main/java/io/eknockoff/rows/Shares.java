package io.eknockoff.rows;

import io.eknockoff.runtime.Internal;

/**
 * The parts of the errors' variance that rows share, each as a multiple of the part that a row has
 * to itself.
 *
 * @param memory the steps in time over which the series' correlation falls by a factor e
 */
@Internal
public record Shares(double cluster, double series, double memory, double kinship) {
  /** Nothing is shared. */
  public static final Shares NONE = new Shares(0, 0, 1, 0);

  /** The whole variance, in the same unit. */
  public double total() {
    return 1 + cluster + series + kinship;
  }
}
