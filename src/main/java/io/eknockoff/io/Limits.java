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
  static final double ROW_BYTES = 64; // a row's place, target and folds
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

  /** The same for a binary file that says how many cells it has, of which each takes a byte. */
  public static void checkCells(String source, double cells, long stored) {
    if (cells > BYTES || (cells > SMALL && cells / COMPRESSION > stored)) {
      throw new InputException(
          "%s claims %,.0f cells in %,d bytes, but the limit is %d cells for each byte and %,d in all.",
          source, cells, stored, COMPRESSION, BYTES);
    }
  }

  /** Refuses a table whose analysis cannot fit, if each cell takes so many bytes. */
  public static void checkTable(String source, double rows, int columns, double each, long memory) {
    checkHeap(source, each * columns * rows + heap(rows, columns), memory);
  }

  /** The bytes that an analysis takes beside the cells. */
  public static double heap(double rows, long columns) {
    return ROW_BYTES * rows + COLUMN_BYTES * columns;
  }

  /** The same for a file of which so many columns are read, and the rest can be foreseen. */
  public static void checkGrowing(Source source, int rows, long columns, long memory) {
    double share = source.shareRead();
    boolean telling = source.expanded() > SMALL && share > 0;
    checkColumns(
        source.name(), telling ? (long) Math.max(columns, columns / share / MISJUDGED) : columns);
    double need = ROW_BYTES * rows + COLUMN_BYTES * columns;
    if (telling || !fits(need, memory)) {
      checkHeap(
          source.name(),
          share > 0 ? ROW_BYTES * rows + COLUMN_BYTES * columns / share : need,
          memory);
    }
  }

  /** Refuses a need that cannot fit, and names a size that would do. */
  public static void checkHeap(String source, double bytes, long memory) {
    if (!fits(bytes, memory)) {
      throw tooLarge(source, bytes, memory);
    }
  }

  static InputException tooLarge(String source, double bytes, long memory) {
    return new InputException(
        "%s needs about %s of heap but %s is available; give --memory %.0fg or more, or use fewer rows or columns.",
        source,
        Text.bytes(bytes),
        Text.bytes(USABLE * memory),
        Math.ceil(MEMORY_PER_HEAP * bytes / (1 << 30)));
  }

  static boolean fits(double bytes, long memory) {
    return bytes <= USABLE * memory;
  }
}
