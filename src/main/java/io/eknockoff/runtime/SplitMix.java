package io.eknockoff.runtime;

import java.util.List;

/**
 * The parts of the hash that every random number comes from: SplitMix64 (Steele, Lea and Flood,
 * 2014), started from a seed's key. Java's loops and the tensor operations both follow them.
 */
@Internal
public final class SplitMix {
  /** What each index adds to the key. */
  public static final long STEP = 0x9E3779B97F4A7C15L;

  /** The bits that a double's fraction leaves over. */
  public static final int SPARE_BITS = 11;

  /** z becomes (z xor (z >>> shift)) times the factor. */
  public record Round(int shift, long factor) {
    long of(long z) {
      return (z ^ (z >>> shift)) * factor;
    }
  }

  private static final Round KEY = new Round(29, 0xD1342543DE82EF95L);
  private static final Round FIRST = new Round(30, 0xBF58476D1CE4E5B9L);
  private static final Round SECOND = new Round(27, 0x94D049BB133111EBL);
  private static final Round LAST = new Round(31, 1);

  /** The rounds of {@link #bits}. */
  public static final List<Round> ROUNDS = List.of(FIRST, SECOND, LAST);

  private SplitMix() {}

  /** The state at index 0. */
  public static long key(long seed) {
    return KEY.of(seed) + STEP;
  }

  /** The well-mixed bits at an index. */
  public static long bits(long key, long index) {
    return LAST.of(SECOND.of(FIRST.of(key + index * STEP)));
  }
}
