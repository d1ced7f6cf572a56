package io.eknockoff.runtime;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** Ranges, orders and subsets of array positions. */
@Internal
public final class Indices {
  private static final int FEW = 16; // positions that a list has room for at first

  private Indices() {}

  /** 0, 1, ..., count - 1. */
  public static int[] range(int count) {
    int[] range = new int[count];
    for (int i = 0; i < count; i++) {
      range[i] = i;
    }
    return range;
  }

  /** So many positions, evenly spread over 0 to {@code length}; all of them if there are fewer. */
  public static int[] spread(int most, int length) {
    int count = Math.min(most, length);
    return IntStream.range(0, count).map(i -> (int) ((long) i * length / count)).toArray();
  }

  /** The positions below {@code count} that pass the test. */
  public static int[] where(int count, IntPredicate test) {
    int[] found = new int[Math.min(count, FEW)];
    int size = 0;
    for (int i = 0; i < count; i++) {
      if (test.test(i)) {
        found =
            size < found.length ? found : Arrays.copyOf(found, (int) Math.min(count, 4L * size));
        found[size++] = i;
      }
    }
    return size == found.length ? found : Arrays.copyOf(found, size);
  }

  /** The positions in ascending order of their values; ties keep their order. */
  public static int[] order(double[] values) {
    int[] order = range(values.length);
    long[] keys = new long[values.length];
    for (int i = 0; i < keys.length; i++) {
      // As whole numbers these are in the order of Double.compare.
      long bits = Double.doubleToLongBits(values[i]);
      keys[i] = bits ^ (bits >> 63 & Long.MAX_VALUE);
    }
    int[] nextOrder = new int[order.length];
    long[] nextKeys = new long[keys.length];
    for (long run = 1; run < keys.length; run *= 2) {
      merge(keys, order, (int) run, nextKeys, nextOrder);
      long[] doneKeys = nextKeys;
      int[] doneOrder = nextOrder;
      nextKeys = keys;
      nextOrder = order;
      keys = doneKeys;
      order = doneOrder;
    }
    return order;
  }

  /** Merges each two sorted runs. The JDK can sort positions by a key only as objects. */
  private static void merge(long[] keys, int[] order, int run, long[] nextKeys, int[] nextOrder) {
    for (int at = 0; at < keys.length; ) {
      int middle = at + Math.min(run, keys.length - at);
      int end = middle + Math.min(run, keys.length - middle);
      for (int left = at, right = middle; at < end; at++) {
        int from = right == end || (left < middle && keys[left] <= keys[right]) ? left++ : right++;
        nextKeys[at] = keys[from];
        nextOrder[at] = order[from];
      }
    }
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
      ArrayUtils.swap(order, i, random.nextInt(i + 1));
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

  /** The entries of the first array that the second lacks. */
  public static int[] minus(int[] kept, int[] removed) {
    BitSet gone = new BitSet();
    for (int value : removed) {
      gone.set(value);
    }
    return take(kept, where(kept.length, a -> !gone.get(kept[a])));
  }

  /** The entries of the first array that the second has too. */
  public static int[] shared(int[] kept, int[] others) {
    return minus(kept, minus(kept, others));
  }

  /** The values at the positions. */
  public static int[] take(int[] values, int[] positions) {
    int[] taken = new int[positions.length];
    for (int i = 0; i < taken.length; i++) {
      taken[i] = values[positions[i]];
    }
    return taken;
  }

  /** The values at the positions. */
  public static double[] take(double[] values, int[] positions) {
    double[] taken = new double[positions.length];
    for (int i = 0; i < taken.length; i++) {
      taken[i] = values[positions[i]];
    }
    return taken;
  }

  /** The values at the positions. */
  public static float[] take(float[] values, int[] positions) {
    float[] taken = new float[positions.length];
    for (int i = 0; i < taken.length; i++) {
      taken[i] = values[positions[i]];
    }
    return taken;
  }

  /** The items at the positions. */
  public static <T> List<T> take(List<T> items, int[] positions) {
    return Arrays.stream(positions).mapToObj(items::get).toList();
  }

  /** The items in runs of at most a size. */
  public static <T> List<List<T>> batches(List<T> items, int size) {
    return IntStream.iterate(0, from -> from < items.size(), from -> from + size)
        .mapToObj(from -> items.subList(from, Math.min(items.size(), from + size)))
        .toList();
  }
}
