package io.eknockoff.learner.lasso;

/** Coordinate descent on the working set, for some training rows. It resumes where it stopped. */
interface Solver {
  /** A gain below this share of the tolerance is not worth the step. */
  double NEGLIGIBLE = 1.0 / 64;

  /** The relative rounding of a gradient in floats. */
  double ROUNDING = 1e-5;

  /** Minimises the mean loss plus the penalty, until no step gains more than the tolerance. */
  LinearFit solve(double penalty, double tolerance);

  /** A solver of the same rows that starts at a fit and keeps the barred columns at zero. */
  Solver from(LinearFit start, int[] barred);

  /** The soft threshold. */
  static double shrink(double value, double by) {
    return value > by ? value - by : value < -by ? value + by : 0;
  }
}
