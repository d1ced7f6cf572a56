package io.eknockoff.store;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Transfers;
import io.eknockoff.tensor.Vectors;
import io.eknockoff.tensor.Work;
import java.util.Arrays;
import java.util.List;

/**
 * The variants of a {@link GenotypeMatrix}, which stay at two bits and are unpacked straight into
 * the tiles of a product. A gap holds the mean, until it is given a fill of one byte.
 */
@Internal
public final class PackedGenotypes extends FileColumns {
  private static final int WORD = GenotypeMatrix.WORD;
  private static final int GAP = 1; // its code
  private static final double STEPS = 63; // of a fill, for each copy of the allele
  private static final byte[] NO_FILLS = {};

  private final GenotypeMatrix matrix;
  // The rows that the scales and the fills are for, and those of this store.
  private final long[] described;
  private final long[] chosen;
  private final boolean whole;
  private final boolean distinct;
  private final byte[][] fills;

  PackedGenotypes(GenotypeMatrix matrix, int[] places, int[] rows, List<Column> columns, Run run) {
    this(matrix, places, rows, columns, run, new byte[places.length][]);
    Arrays.fill(fills, NO_FILLS);
  }

  private PackedGenotypes(
      GenotypeMatrix matrix,
      int[] places,
      int[] rows,
      List<Column> columns,
      Run run,
      byte[][] fills) {
    super(places, rows, columns, run);
    this.matrix = matrix;
    this.fills = fills;
    described = matrix.set(rows);
    chosen = described;
    whole = true;
    distinct = true;
  }

  private PackedGenotypes(PackedGenotypes other, int[] some) {
    super(other, some);
    matrix = other.matrix;
    fills = other.fills;
    described = other.described;
    chosen = matrix.set(rows);
    whole = false;
    distinct = Arrays.stream(chosen).map(Long::bitCount).sum() == rows.length;
  }

  @Override
  public int[] gaps(int position) {
    if (shrinks[position] == 0 || !whole) {
      return new int[0];
    }
    long[] words = words(position);
    int[] gaps = new int[GenotypeMatrix.counts(words, described)[GAP]];
    for (int w = 0, next = 0; next < gaps.length; w++) {
      for (long set = GenotypeMatrix.having(GAP, words[w], described[w]);
          set != 0;
          set &= set - 1) {
        int row = w * WORD + Long.numberOfTrailingZeros(set) / 2;
        gaps[next++] = rows.length == matrix.rows() ? row : Arrays.binarySearch(rows, row);
      }
    }
    return gaps;
  }

  /** The fills that stand for standardised values of a column's gaps. */
  public byte[] fills(int position, float[] values) {
    byte[] bytes = new byte[values.length];
    for (int g = 0; g < bytes.length; g++) {
      double copies = means[position] + values[g] / shrinks[position];
      bytes[g] = (byte) Math.round(STEPS * Math.max(0, Math.min(2, copies)));
    }
    return bytes;
  }

  /** A column's description, if its gaps get these fills. */
  public Column describe(int position, Column before, byte[] filled) {
    double sum = 0;
    double squares = rows.length * before.scale() * before.scale();
    for (byte fill : filled) {
      double offset = fill / STEPS - means[position];
      sum += offset;
      squares += offset * offset;
    }
    double shift = sum / rows.length;
    double scale = Math.sqrt(squares / rows.length - shift * shift);
    return new Column(before.name(), before.kind(), before.mean() + shift, scale, false, List.of());
  }

  /** The same variants with fills for their gaps, on the scales that then describe them. */
  public PackedGenotypes filled(byte[][] all, List<Column> columns, Run run) {
    return new PackedGenotypes(matrix, places, rows, columns, run, all);
  }

  @Override
  public ColumnStore take(int[] some) {
    return new PackedGenotypes(this, some);
  }

  @Override
  public boolean varies(int position) {
    if (whole || shrinks[position] == 0) {
      return shrinks[position] > 0;
    }
    int[] counts = GenotypeMatrix.counts(words(position), chosen);
    boolean called =
        Integer.signum(counts[0]) + Integer.signum(counts[2]) + Integer.signum(counts[3]) > 1;
    return called || (counts[GAP] > 0 && !Vectors.isConstant(column(position)));
  }

  @Override
  public boolean isGenotype(int position) {
    return distinct && places[position] != FileMatrix.NONE;
  }

  /** A constant's words do not matter. */
  private long[] words(int position) {
    return words(position, new long[matrix.words()]);
  }

  private long[] words(int position, long[] into) {
    return matrix.read(Math.max(0, places[position]), into);
  }

  private float standardised(int position, double copies) {
    return (float) ((copies - means[position]) * shrinks[position]);
  }

  /** A column's standardised value at each code. */
  private float[] levels(int position) {
    return new float[] {
      standardised(position, 2), 0, standardised(position, 1), standardised(position, 0)
    };
  }

  /** Sets the filled gaps among a column's values in every row of the file. */
  private void fill(int position, long[] words, Patch patch) {
    byte[] own = fills[position];
    for (int w = 0, next = 0; next < own.length; w++) {
      for (long set = GenotypeMatrix.having(GAP, words[w], described[w]);
          set != 0;
          set &= set - 1) {
        patch.set(
            w * WORD + Long.numberOfTrailingZeros(set) / 2,
            standardised(position, own[next++] / STEPS));
      }
    }
  }

  /** Takes the value of one row of the file. */
  private interface Patch {
    void set(int row, float value);
  }

  @Override
  void read(int[] positions, float[][] into) {
    long[] words = new long[matrix.words()];
    float[] all = new float[words.length * WORD];
    for (int a = 0; a < positions.length; a++) {
      unpack(words(positions[a], words), levels(positions[a]), all);
      fill(positions[a], words, (row, value) -> all[row] = value);
      gather(all, into[a]);
    }
  }

  private static void unpack(long[] words, float[] levels, float[] into) {
    for (int w = 0; w < words.length; w++) {
      long word = words[w];
      for (int i = w * WORD; i < (w + 1) * WORD; i++, word >>>= 2) {
        into[i] = levels[(int) word & 3];
      }
    }
  }

  private void gather(float[] all, float[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = all[rows[i]];
    }
  }

  /** Every row of the file is unpacked, and a vector is zero in those that are not chosen. */
  @Override
  void pass(float[][] vectors, Form form, Sink sink) {
    int length = matrix.words() * WORD;
    float[][] spread = new float[vectors.length][length];
    for (int v = 0; v < vectors.length; v++) {
      for (int i = 0; i < rows.length; i++) {
        spread[v][rows[i]] += vectors[v][i];
      }
    }
    new Tiles(length, width(), false, Unpacker::new).scan(spread, form, sink);
  }

  /** Writes two rows at a time, by a table of the 16 pairs of a variant's values. */
  private final class Unpacker implements Tiles.Writer {
    private final long[] table = new long[16];
    private long[] words = {};
    private long[] pairs = {};
    // For each column of a block, the fills that the tiles above have used.
    private int[] used = {};

    @Override
    public void write(Tiles.Tile tile, Transfers.Blank into) {
      int first = tile.top() / WORD;
      if (words.length != tile.bottom() / WORD - first) {
        words = new long[tile.bottom() / WORD - first];
        pairs = new long[words.length * WORD / 2];
      }
      used = first == 0 ? new int[tile.to() - tile.from()] : used;
      for (int j = tile.from(); j < tile.to(); j++) {
        matrix.read(Math.max(0, places[j]), first, words);
        tabulate(levels(j));
        unpackPairs(words, table, pairs);
        used[j - tile.from()] = patch(j, first, used[j - tile.from()]);
        into.putPairs(j - tile.from(), pairs);
      }
    }

    private void tabulate(float[] levels) {
      for (int code = 0; code < table.length; code++) {
        table[code] = bits(levels[code & 3]) | bits(levels[code >> 2]) << Integer.SIZE;
      }
    }

    private int patch(int position, int first, int before) {
      byte[] own = fills[position];
      int next = before;
      for (int w = 0; w < words.length && next < own.length; w++) {
        for (long set = GenotypeMatrix.having(GAP, words[w], described[first + w]);
            set != 0;
            set &= set - 1) {
          int row = w * WORD + Long.numberOfTrailingZeros(set) / 2;
          pairs[row / 2] |=
              bits(standardised(position, own[next++] / STEPS)) << row % 2 * Integer.SIZE;
        }
      }
      return next;
    }
  }

  private static long bits(float value) {
    return Integer.toUnsignedLong(Float.floatToRawIntBits(value));
  }

  private static void unpackPairs(long[] words, long[] table, long[] pairs) {
    for (int at = 0; at < pairs.length; at += 8) {
      int half = (int) (words[at >> 4] >>> 4 * at);
      pairs[at] = table[half & 15];
      pairs[at + 1] = table[half >>> 4 & 15];
      pairs[at + 2] = table[half >>> 8 & 15];
      pairs[at + 3] = table[half >>> 12 & 15];
      pairs[at + 4] = table[half >>> 16 & 15];
      pairs[at + 5] = table[half >>> 20 & 15];
      pairs[at + 6] = table[half >>> 24 & 15];
      pairs[at + 7] = table[half >>> 28];
    }
  }

  /** By counting bits, and then going through the few filled gaps. */
  @Override
  public double closeness(int a, int b) {
    if (!whole) {
      return super.closeness(a, b);
    }
    long[] first = words(a);
    long[] second = words(b);
    double[] sum = {called(first, second, levels(a), levels(b))};
    float[] ofFirst = levels(a);
    float[] ofSecond = levels(b);
    float[] shared = new float[fills[a].length];
    int[] ends = new int[2];
    fill(
        a,
        first,
        (row, value) -> {
          int code = GenotypeMatrix.code(second, row);
          sum[0] += value * ofSecond[code];
          if (code == GAP) {
            shared[ends[0]++] = value;
          }
        });
    fill(
        b,
        second,
        (row, value) -> {
          int code = GenotypeMatrix.code(first, row);
          sum[0] += value * (code == GAP && ends[1] < ends[0] ? shared[ends[1]++] : ofFirst[code]);
        });
    return Math.abs(sum[0]) / rows.length;
  }

  /** The inner product of two variants over the rows in which both are called. */
  private double called(long[] first, long[] second, float[] ofFirst, float[] ofSecond) {
    // A code's two bits count the second allele.
    long rowCount = 0;
    long firsts = 0;
    long seconds = 0;
    long products = 0;
    for (int w = 0; w < first.length; w++) {
      long x = first[w];
      long y = second[w];
      long both = chosen[w] & (~x | x >>> 1) & (~y | y >>> 1);
      both |= both << 1;
      x &= both;
      y &= both;
      long swapped = (y & 0x5555555555555555L) << 1 | y >>> 1 & 0x5555555555555555L;
      rowCount += Long.bitCount(both);
      firsts += Long.bitCount(x);
      seconds += Long.bitCount(y);
      products += Long.bitCount(x & y) + Long.bitCount(x & swapped);
    }
    double firstStep = (ofFirst[3] - (double) ofFirst[0]) / 2;
    double secondStep = (ofSecond[3] - (double) ofSecond[0]) / 2;
    return rowCount / 2.0 * ofFirst[0] * ofSecond[0]
        + firsts * firstStep * ofSecond[0]
        + seconds * secondStep * ofFirst[0]
        + products * firstStep * secondStep;
  }

  /** Goes through the rows of all codes but the commonest, which gets what is left. */
  @Override
  public LevelTotals totals(long[] numbers) {
    long[] spread = new long[matrix.words() * WORD];
    for (int i = 0; i < rows.length; i++) {
      spread[rows[i]] = numbers[i];
    }
    long all = Arrays.stream(numbers).sum();
    Work.startPass();
    return position -> {
      Work.covered(1.0 / width(), 0);
      long[] words = words(position);
      int commonest = means[position] < 0.5 ? 3 : means[position] > 1.5 ? 0 : 2;
      long[] totals = new long[4];
      totals[commonest] = all;
      for (int code = 0; code < totals.length; code++) {
        if (code != commonest) {
          totals[code] = total(words, code, spread);
          totals[commonest] -= totals[code];
        }
      }
      return new long[] {totals[3], totals[2], totals[0]};
    };
  }

  private long total(long[] words, int code, long[] numbers) {
    long total = 0;
    for (int w = 0; w < words.length; w++) {
      for (long set = GenotypeMatrix.having(code, words[w], chosen[w]); set != 0; set &= set - 1) {
        total += numbers[w * WORD + (Long.numberOfTrailingZeros(set) >> 1)];
      }
    }
    return total;
  }
}
