package io.eknockoff.runtime;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Ranges, orders and subsets of array positions. */
@Internal
public final class Indices {
  private Indices() {}

  /** 0, 1, ..., count - 1. */
  public static int[] range(int count) {
    return IntStream.range(0, count).toArray();
  }

  /** The positions below {@code count} that pass the test. */
  public static int[] where(int count, IntPredicate test) {
    return IntStream.range(0, count).filter(test).toArray();
  }

  /** The positions in ascending order of their values; ties keep their order. */
  public static int[] order(double[] values) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> values[i]))
        .mapToInt(i -> i)
        .toArray();
  }

  /** The positions of at most {@code count} largest values above the floor, largest first. */
  public static int[] largest(float[] values, int count, float floor) {
    int[] best = new int[Math.min(count, values.length)];
    int size = 0;
    float bar = floor;
    for (int j = 0; j < values.length && count > 0; j++) {
      if (values[j] > bar) {
        int at = size < best.length ? size++ : size - 1;
        for (; at > 0 && values[best[at - 1]] < values[j]; at--) {
          best[at] = best[at - 1];
        }
        best[at] = j;
        bar = size == best.length ? values[best[size - 1]] : floor;
      }
    }
    return Arrays.copyOf(best, size);
  }

  /** A uniformly random permutation. */
  public static int[] shuffled(int count, SplittableRandom random) {
    int[] order = range(count);
    for (int i = count - 1; i > 0; i--) {
      int other = random.nextInt(i + 1);
      int held = order[i];
      order[i] = order[other];
      order[other] = held;
    }
    return order;
  }

  /** The distinct entries of the arrays, in order of first appearance. */
  public static int[] union(int[]... arrays) {
    BitSet seen = new BitSet();
    IntStream.Builder all = IntStream.builder();
    for (int[] array : arrays) {
      for (int value : array) {
        if (!seen.get(value)) {
          seen.set(value);
          all.add(value);
        }
      }
    }
    return all.build().toArray();
  }

  /** At most so many leading entries. */
  public static int[] first(int[] values, int count) {
    return Arrays.copyOf(values, Math.min(count, values.length));
  }

  /** Whether a value is among the entries. */
  public static boolean contains(int[] values, int value) {
    return Arrays.stream(values).anyMatch(entry -> entry == value);
  }

  /** The entries of the first array that the second lacks. */
  public static int[] minus(int[] kept, int[] removed) {
    BitSet gone = new BitSet();
    for (int value : removed) {
      gone.set(value);
    }
    return Arrays.stream(kept).filter(value -> !gone.get(value)).toArray();
  }

  /** The values at the positions. */
  public static int[] take(int[] values, int[] positions) {
    return Arrays.stream(positions).map(i -> values[i]).toArray();
  }

  /** The values at the positions. */
  public static double[] take(double[] values, int[] positions) {
    return Arrays.stream(positions).mapToDouble(i -> values[i]).toArray();
  }

  /** The values at the positions. */
  public static float[] take(float[] values, int[] positions) {
    float[] taken = new float[positions.length];
    for (int i = 0; i < taken.length; i++) {
      taken[i] = values[positions[i]];
    }
    return taken;
  }

  /** The arrays at the positions, shared and not copied. */
  public static float[][] take(float[][] arrays, int[] positions) {
    return Arrays.stream(positions).mapToObj(i -> arrays[i]).toArray(float[][]::new);
  }
}
