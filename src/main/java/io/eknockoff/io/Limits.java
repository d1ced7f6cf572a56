package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;

/** Bounds on a file, far above real use, that turn a runaway input into a quick refusal. */
final class Limits {
  static final int LINE_CHARACTERS = 1 << 26;
  static final int CELL_CHARACTERS = 1 << 20;
  static final int COLUMNS = 5_000_000;
  static final long BYTES = 1L << 36;
  static final int COMPRESSION = 500;

  /** A file may expand to this size at any ratio. */
  private static final long SMALL = 1 << 25;

  private Limits() {}

  static void checkLine(String source, long characters) {
    if (characters > LINE_CHARACTERS) {
      throw new InputException(
          "%s has a line of more than %,d characters.", source, LINE_CHARACTERS);
    }
  }

  static void checkColumns(String source, int count) {
    if (count > COLUMNS) {
      throw new InputException("%s has more than %,d columns.", source, COLUMNS);
    }
  }

  static void checkBytes(String source, long expanded, long stored) {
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

  static void checkCells(String source, double bytes, long memory) {
    if (bytes > 0.8 * memory) {
      throw new InputException(
          "%s needs about %s of heap but %s is available; give --memory %.0fg or more, or use fewer rows or columns.",
          source, Text.bytes(bytes), Text.bytes(0.8 * memory), Math.ceil(3 * bytes / (1 << 30)));
    }
  }
}
