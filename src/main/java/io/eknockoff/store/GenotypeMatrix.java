package io.eknockoff.store;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * Genotypes in a file, two bits each and one line to a variant, as PLINK packs them. A word of 64
 * bits holds 32 rows, and a set of rows is a word with the lower of each one's two bits.
 */
@Internal
public record GenotypeMatrix(MappedLines lines, int rows, int width) implements FileMatrix {
  /** The rows of one word. */
  static final int WORD = 32;

  /** The copies of the first allele, by two-bit code. */
  static final double[] COPIES = {2, Double.NaN, 1, 0};

  private static final int CHUNK = 4096; // variants that a thread takes at once

  /** The words of a variant. */
  int words() {
    return (rows + WORD - 1) / WORD;
  }

  /** Reads all of them. */
  long[] read(int variant, long[] into) {
    return read(variant, 0, into);
  }

  /** Reads those from one on; the last is filled up with zeros. */
  long[] read(int variant, int first, long[] into) {
    ByteBuffer buffer = lines.buffer(variant);
    int start = lines.start(variant);
    int from = start + first * Long.BYTES;
    int bytes = Math.min(into.length * Long.BYTES, (rows + 3) / 4 - first * Long.BYTES);
    int full = bytes / Long.BYTES;
    for (int w = 0; w < full; w++) {
      into[w] = buffer.getLong(from + w * Long.BYTES);
    }
    if (full < into.length) {
      into[full] = 0;
      for (int b = full * Long.BYTES; b < bytes; b++) {
        into[full] |= (buffer.get(from + b) & 0xFFL) << b % Long.BYTES * Byte.SIZE;
      }
    }
    return into;
  }

  /** Some rows as a set. */
  long[] set(int[] some) {
    long[] set = new long[words()];
    for (int row : some) {
      set[row / WORD] |= 1L << row % WORD * 2;
    }
    return set;
  }

  /** The rows of a set that have a code. */
  static long having(int code, long word, long set) {
    return ((code & 1) == 0 ? ~word : word) & ((code & 2) == 0 ? ~word : word) >>> 1 & set;
  }

  /** A row's code. */
  static int code(long[] words, int row) {
    return (int) (words[row / WORD] >>> row % WORD * 2) & 3;
  }

  /** How many rows of a set have each code. */
  static int[] counts(long[] words, long[] set) {
    int two = 0;
    int gaps = 0;
    int one = 0;
    int none = 0;
    for (int w = 0; w < words.length; w++) {
      two += Long.bitCount(having(0, words[w], set[w]));
      gaps += Long.bitCount(having(1, words[w], set[w]));
      one += Long.bitCount(having(2, words[w], set[w]));
      none += Long.bitCount(having(3, words[w], set[w]));
    }
    return new int[] {two, gaps, one, none};
  }

  @Override
  public double[] cells(int column) {
    long[] words = read(column, new long[words()]);
    double[] cells = new double[rows];
    Arrays.setAll(cells, i -> COPIES[code(words, i)]);
    return cells;
  }

  @Override
  public List<Summary> summaries(int[] columns, int[] some, Run run) {
    long[] set = set(some);
    Summary[] all = new Summary[columns.length];
    run.map(
        "Reading",
        (all.length + CHUNK - 1) / CHUNK,
        chunk -> {
          long[] words = new long[words()];
          for (int j = chunk * CHUNK; j < Math.min(all.length, (chunk + 1) * CHUNK); j++) {
            all[j] = summary(counts(read(columns[j], words), set));
          }
          return chunk;
        });
    return Arrays.asList(all);
  }

  private static Summary summary(int[] counts) {
    int two = counts[0];
    int gaps = counts[1];
    int one = counts[2];
    int none = counts[3];
    int called = two + one + none;
    double mean = (2.0 * two + one) / called;
    double squares =
        two * (2 - mean) * (2 - mean) + one * (1 - mean) * (1 - mean) + none * mean * mean;
    return new Summary(
        none > 0 ? 0 : one > 0 ? 1 : 2,
        two > 0 ? 2 : one > 0 ? 1 : 0,
        mean,
        Math.sqrt(squares / (called + gaps)),
        gaps == 0,
        gaps == 0 && (two == 0 || one == 0 || none == 0),
        gaps);
  }

  @Override
  public ColumnStore store(int[] columns, int[] some, List<Column> described, Run run) {
    return new PackedGenotypes(this, columns, some, described, run);
  }
}
