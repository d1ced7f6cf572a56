package io.eknockoff.method.loss;

/**
 * What a p-value of {@link DistilledCrt} takes the Lasso's choice of its column into account for.
 */
enum Conditioning {
  /**
   * Only the columns in the fit are tested and corrected for, so p-values are conditioned on that.
   */
  SELECTIVE,
  /** Every column is tested; the sign with which it would enter the fit gets more of the level. */
  LEANING,
  /** Every column is corrected for, and one that is not tested has p-value 1. */
  NONE;

  /** The p-value of a unit that has one part. */
  double alone(ScoreTest test) {
    return this == SELECTIVE ? test.selectivePValue() : asPart(test);
  }

  /** That of one of several. */
  double asPart(ScoreTest test) {
    return this == LEANING ? test.leaningPValue() : test.plainPValue();
  }
}
