package io.eknockoff.method;

/** Which rows method {@code loss} fits on, and which it scores. */
public enum Scheme {
  /**
   * Every row is used for both: each feature is tested against a refit of the Lasso without it, and
   * along what any other learner makes of it.
   */
  ALL_ROWS,
  /** For any learner: fit on the first rows, score the next block, add it, and so on. */
  BLOCKS,
  /** For any learner: fit on one part of the rows and score the other. */
  HOLD_OUT
}
