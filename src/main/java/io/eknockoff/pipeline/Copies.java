package io.eknockoff.pipeline;

import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Counts how often a sample's rows come again in the whole stream. Rows that agree by chance agree
 * far more often in half of their features; copies do not.
 */
final class Copies {
  private static final double FEW = 0.05; // of the rows; so many copies add a tenth to a variance
  private static final int KEYS = 3; // the whole row, its even features, and its odd ones

  // For each key, how many different rows of the sample have each value of it.
  private final List<Map<Long, Integer>> sampled =
      Stream.<Map<Long, Integer>>generate(HashMap::new).limit(KEYS).toList();
  private final Map<Long, Integer> seen = new HashMap<>();
  private final long[] matches = new long[KEYS];

  Copies(List<double[]> sample) {
    for (double[] row : sample) {
      if (!sampled.get(0).containsKey(hash(row))) {
        for (int key = 0; key < KEYS; key++) {
          sampled.get(key).merge(hash(row, key), 1, Integer::sum);
        }
      }
    }
  }

  /** A number that equal rows share. */
  static long hash(double[] row) {
    return hash(row, 0);
  }

  private static long hash(double[] row, int key) {
    long hash = 0;
    for (int j = Math.max(0, key - 1); j < row.length - Math.min(1, key); j += key == 0 ? 1 : 2) {
      hash = Run.mix(hash, Double.doubleToLongBits(row[j]));
    }
    return hash;
  }

  /** Every row of the stream must pass here once, the sample's too. */
  void see(double[] row) {
    for (int key = 0; key < KEYS; key++) {
      long hash = hash(row, key);
      int alike = sampled.get(key).getOrDefault(hash, 0);
      matches[key] += alike;
      if (key == 0 && alike > 0) {
        seen.merge(hash, 1, Integer::sum);
      }
    }
  }

  /** Refuses a stream that serves its rows several times, and doubts one with many copies. */
  List<Doubt> check() {
    int distinct = sampled.get(0).size();
    long again = matches[0] - distinct;
    boolean noChance = again >= (1 - FEW) * (Math.min(matches[1], matches[2]) - distinct);
    long recurring = seen.values().stream().filter(times -> times > 1).count();
    if (noChance && recurring >= (1 - FEW) * distinct) {
      throw new InputException(
          "The iterator gives each row about %.0f times, but the guarantee needs independent rows; pass one that makes a single pass, not one of epochs or folds.",
          (double) matches[0] / distinct);
    }
    return Doubt.when(
        noChance && again >= FEW * distinct,
        "many rows are copies of others",
        Text.format(
            "%d rows of the stream repeat one of its %d sampled rows exactly; if they are copies, remove them, because the guarantee assumes independent rows.",
            again, distinct));
  }
}
