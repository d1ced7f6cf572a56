package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;

/** Bounds on a file, far above real use, that turn a runaway input into a quick refusal. */
@Internal
public final class Limits {
  public static final int LINE_CHARACTERS = 1 << 26; // 13 for each of the most columns
  public static final int CELL_CHARACTERS = 1 << 20; // a longer cell is a stray quote
  private static final int COLUMNS = 5_000_000; // a dense genotyping array
  private static final long BYTES = 1L << 36; // beyond any workstation's memory
  private static final int COMPRESSION = 500; // tables reach 20, and deflate itself 1000

  private static final long SMALL = 1 << 25; // a file may expand to this size at any ratio

  private static final double MISJUDGED = 1.5; // by which a file's start may overstate its rest
  private static final double USABLE = 0.8; // of the heap; the collector needs the rest
  private static final double MEMORY_PER_HEAP = 3; // that share of the 45% that the heap gets

  // Bytes for each row, as measured: every column that an analysis uses takes 4, and so does each
  // of its residuals and curves.
  static final double ROW_BYTES = 400; // the least
  private static final double STRAIGHT_ROW_BYTES = 750; // for a straight target with 30 signals
  private static final double CURVED_ROW_BYTES = 3750; // for a curved one

  static final double COLUMN_BYTES = 1000; // a column's name, description and result

  private Limits() {}

  public static void checkLine(String source, long characters) {
    if (characters > LINE_CHARACTERS) {
      throw new InputException(
          "%s has a line of more than %,d characters.", source, LINE_CHARACTERS);
    }
  }

  public static void checkColumns(String source, long count) {
    if (count > COLUMNS) {
      throw new InputException("%s has more than %,d columns.", source, COLUMNS);
    }
  }

  public static void checkBytes(String source, long expanded, long stored) {
    if (expanded > BYTES) {
      throw new InputException(
          "%s is larger than the limit of %s.", source, Text.bytes((double) BYTES));
    }
    if (expanded > SMALL && expanded / COMPRESSION > stored) {
      throw new InputException(
          "%s expands more than %d times; if it really is a table, unpack it first.",
          source, COMPRESSION);
    }
  }

  /** The same for a file of which this share has expanded so far; NaN if that is not known. */
  static void checkForeseen(String source, long expanded, double share) {
    if (expanded > SMALL && expanded > MISJUDGED * BYTES * share) {
      checkBytes(source, (long) (expanded / share), Long.MAX_VALUE);
    }
  }

  /** The same for a binary file that says how many cells it has, of which each takes a byte. */
  public static void checkCells(String source, double cells, long stored) {
    if (cells > BYTES || (cells > SMALL && cells / COMPRESSION > stored)) {
      throw new InputException(
          "%s claims %,.0f cells in %,d bytes, but the limit is %d cells for each byte and %,d in all.",
          source, cells, stored, COMPRESSION, BYTES);
    }
  }

  /** Refuses a table whose analysis cannot fit, even with the cells in a file. */
  public static void checkTable(String source, double rows, int columns, long memory) {
    checkHeap(source, heap(rows, columns), rows, memory);
  }

  /** The bytes that an analysis takes beside the cells. */
  public static double heap(double rows, long columns) {
    return ROW_BYTES * rows + COLUMN_BYTES * (double) columns;
  }

  /** The same for a file of which so many columns are read, and the rest can be foreseen. */
  public static void checkGrowing(Source source, int rows, long columns, long memory) {
    double share = source.shareRead();
    boolean telling = source.expanded() > SMALL && share > 0;
    checkColumns(
        source.name(), telling ? Math.max(columns, (long) (columns / share / MISJUDGED)) : columns);
    if (telling || !fits(heap(rows, columns), memory)) {
      checkHeap(
          source.name(), heap(rows, share > 0 ? (long) (columns / share) : columns), rows, memory);
    }
  }

  /** Refuses a need that cannot fit, and names a size that would do for a table of so many rows. */
  public static void checkHeap(String source, double bytes, double rows, long memory) {
    if (!fits(bytes, memory)) {
      throw tooLarge(source, bytes, rows, memory);
    }
  }

  static InputException tooLarge(String source, double bytes, double rows, long memory) {
    long straight = gigabytes(bytes + (STRAIGHT_ROW_BYTES - ROW_BYTES) * rows);
    long curved = gigabytes(bytes + (CURVED_ROW_BYTES - ROW_BYTES) * rows);
    return new InputException(
        "%s needs about %s of heap but %s is available; give --memory %dg%s, or use fewer rows or columns.",
        source,
        Text.bytes(bytes),
        Text.bytes(USABLE * memory),
        straight,
        curved > straight + 1 ? Text.format(" (%dg if the target proves curved)", curved) : "");
  }

  /** The refusal of an analysis that has run out of a heap of this size. */
  public static InputException exhausted(int rows, int columns, long memory) {
    double ample = heap(rows, columns) + (CURVED_ROW_BYTES - ROW_BYTES) * rows;
    return new InputException(
        "There is not enough memory to analyse %,d rows by %,d columns in this way; give --memory %dg, or use fewer rows or features.",
        rows, columns, gigabytes(Math.max(ample, 2.0 * memory)));
  }

  private static long gigabytes(double heap) {
    return (long) Math.ceil(MEMORY_PER_HEAP * heap / (1 << 30));
  }

  static boolean fits(double bytes, long memory) {
    return bytes <= USABLE * memory;
  }
}
