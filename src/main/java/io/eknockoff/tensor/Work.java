package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAdder;

/**
 * The heavy work of all threads since the program started.
 *
 * @param passes over tables that stay in their files
 * @param cost of those so far, in passes that multiply nothing
 * @param seconds that threads have spent in the backend's matrix products; on a GPU, in starting
 *     them
 */
@Internal
public record Work(long passes, double cost, double seconds) {
  private static final double VECTORS = 24; // whose products cost as much as reading a table
  private static final LongAdder PASSES = new LongAdder();
  private static final DoubleAdder COST = new DoubleAdder();
  private static final LongAdder NANOSECONDS = new LongAdder();

  /** What has been done. */
  public static Work soFar() {
    return new Work(PASSES.sum(), COST.sum(), NANOSECONDS.sum() / 1e9);
  }

  /** What has been done since an earlier count. */
  public Work since(Work before) {
    return new Work(passes - before.passes, cost - before.cost, seconds - before.seconds);
  }

  /** Counts a pass. */
  public static void startPass() {
    PASSES.increment();
  }

  /** Counts a share of a pass with so many vectors. */
  public static void covered(double share, int vectors) {
    COST.add(share * (1 + vectors / VECTORS));
  }

  static void multiplied(long nanoseconds) {
    NANOSECONDS.add(nanoseconds);
  }
}
