package io.eknockoff.knockoff;

import java.io.Serializable;
import java.util.random.RandomGenerator;

/**
 * Your own model of each feature given the others. With the true one, method {@code loss} needs no
 * estimate.
 */
@FunctionalInterface
public interface FeatureModel extends Serializable {
  /**
   * One draw of some columns, in your own units.
   *
   * @param columns the positions, from 0, of one feature's or one group's columns
   * @param row every column's value in one row, with NaN at those positions; do not change it
   * @param random the only source of randomness to use
   */
  double[] draw(int[] columns, double[] row, RandomGenerator random);
}
