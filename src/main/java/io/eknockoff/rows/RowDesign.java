package io.eknockoff.rows;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;

/** How the rows' errors depend on each other. A cluster is a set of rows that belong together. */
@Internal
public interface RowDesign {
  /**
   * Each row's place, from 0 to n - 1, in a seeded random order. Splits and folds are stretches of
   * that order, so a cluster's rows share one place, and each stratum is spread evenly along it.
   */
  int[] places(int[] strata, Run run);

  /** A vector in the coordinates in which the errors are uncorrelated. May be overwritten. */
  float[] whiten(float[] values);

  /** The terms summed within each cluster: a sum's variance is the sum of these totals' squares. */
  double[] totals(double[] terms);

  /** The design of some of the rows. */
  RowDesign take(int[] rows);
}
