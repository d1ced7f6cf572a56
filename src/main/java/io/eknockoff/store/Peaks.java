package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The sizes of one vector's largest products with a table's columns.
 *
 * @param columns in ascending order
 */
@Internal
public record Peaks(int[] columns, float[] sizes) {
  /** Those of several vectors, by one pass; so many of each at most, and none that is zero. */
  public static List<Peaks> of(ColumnStore x, float[][] vectors, IntUnaryOperator counts) {
    Collector collector = new Collector(vectors.length, counts, 0);
    x.scan(vectors, collector);
    return collector.peaks();
  }

  /** So many of the largest among all of a vector's products. */
  public static Peaks of(float[] products, int count) {
    Best best = new Best(count, 0);
    best.offer(0, products);
    return best.peaks();
  }

  /** The size at a column; 0 if it is not among these. */
  public float at(int column) {
    int place = Arrays.binarySearch(columns, column);
    return place < 0 ? 0 : sizes[place];
  }

  /** The same with the sizes at some columns set to 0. */
  public Peaks without(int... others) {
    float[] rest = sizes.clone();
    Arrays.stream(others)
        .map(column -> Arrays.binarySearch(columns, column))
        .filter(place -> place >= 0)
        .forEach(place -> rest[place] = 0);
    return new Peaks(columns, rest);
  }

  /** The columns of at most so many largest sizes above a floor, largest first. */
  public int[] largest(int count, float floor) {
    return Indices.take(columns, Indices.largest(sizes, count, floor));
  }

  /** Keeps them from a pass. Of equal sizes the first count, in whatever order the blocks come. */
  public static final class Collector implements ColumnStore.Sink {
    private final List<Best> each;

    /** For the first so many vectors, of which it keeps sizes above the floor. */
    public Collector(int vectors, IntUnaryOperator counts, float floor) {
      each =
          IntStream.range(0, vectors).mapToObj(v -> new Best(counts.applyAsInt(v), floor)).toList();
    }

    @Override
    public void accept(int from, float[][] products) {
      for (int v = 0; v < each.size(); v++) {
        each.get(v).offer(from, products[v]);
      }
    }

    /** What it has kept of each vector. */
    public List<Peaks> peaks() {
      return each.stream().map(Best::peaks).toList();
    }
  }

  /** Entries as keys that sort the largest size first, and then by column. */
  private static final class Best {
    private final int count;
    private long[] keys = {};
    private int size;
    private float bar;

    Best(int count, float floor) {
      this.count = count;
      bar = Math.nextUp(floor);
    }

    synchronized void offer(int from, float[] products) {
      float least = bar;
      for (int a = 0; a < products.length; a++) {
        if (Math.abs(products[a]) >= least) {
          add((long) -Float.floatToRawIntBits(Math.abs(products[a])) << Integer.SIZE | (from + a));
          least = bar;
        }
      }
    }

    private void add(long key) {
      if (size == 2L * count) {
        trim();
        bar = sizeOf(keys[size - 1]);
      } else if (size == keys.length) {
        keys = Arrays.copyOf(keys, 2 * size + Long.SIZE);
      }
      keys[size++] = key;
    }

    private void trim() {
      if (size > count) {
        Arrays.sort(keys, 0, size);
        size = count;
      }
    }

    private static float sizeOf(long key) {
      return Float.intBitsToFloat((int) -(key >> Integer.SIZE));
    }

    synchronized Peaks peaks() {
      trim();
      long[] byColumn = new long[size];
      Arrays.setAll(byColumn, a -> Long.rotateLeft(keys[a], Integer.SIZE));
      Arrays.sort(byColumn);
      Peaks peaks = new Peaks(new int[size], new float[size]);
      for (int a = 0; a < size; a++) {
        peaks.columns[a] = (int) (byColumn[a] >> Integer.SIZE);
        peaks.sizes[a] = sizeOf(byColumn[a] << Integer.SIZE);
      }
      return peaks;
    }
  }
}
