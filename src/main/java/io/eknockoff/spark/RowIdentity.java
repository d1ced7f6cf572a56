package io.eknockoff.spark;

import io.eknockoff.runtime.Run;

/**
 * A row's identity, from which its side of the split and its random draws follow, wherever and
 * however often it is computed.
 */
final class RowIdentity {
  private static final int SIGNIFICANT_BITS = 53; // of a double

  private RowIdentity() {}

  static long of(double[] row) {
    long hash = row.length;
    for (double value : row) {
      hash = Run.mix(hash, Double.doubleToLongBits(value + 0.0));
    }
    return hash;
  }

  static long of(String id) {
    return id.chars().asLongStream().reduce(id.length(), Run::mix);
  }

  /**
   * A whole number that a double holds. Two labels that met in it would only be one larger cluster.
   */
  static double ofCluster(String label) {
    return (double) (of(label) >>> (Long.SIZE - SIGNIFICANT_BITS));
  }

  /** The sample is the rows with the smallest keys. */
  static long key(long seed, long identity) {
    return Run.mix(~seed, identity);
  }
}
