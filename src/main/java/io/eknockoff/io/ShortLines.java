package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lines of text with fewer cells than the table has columns. They are a fault, unless the file has
 * lost the separators at the ends of its lines, as one with tabs often does.
 */
final class ShortLines {
  private final String source;
  private boolean allowed;
  private long count;
  private @Nullable InputException first;

  ShortLines(String source) {
    this.source = source;
  }

  /** Says that the file is of a kind that can lose them. */
  void allow() {
    allowed = true;
  }

  /** Hears of a line with so many cells, of which the last filled one has this number. */
  void check(long line, int cells, int extent, int width) {
    // A file that keeps one such separator has lost none.
    allowed &= extent == cells;
    if (cells < width || extent > width) {
      count++;
      first =
          first != null && extent <= width
              ? first
              : new InputException(
                  "Line %d of %s has %s but the table has %s.",
                  line, source, Text.count(cells, "cell"), Text.count(width, "column"));
    }
    if (first != null && (!allowed || extent > width)) {
      throw first;
    }
  }

  /** A note on them. One alone is more likely a slip, or the end of a file that was cut short. */
  List<String> notes() {
    if (first != null && count == 1) {
      throw first;
    }
    return count == 0
        ? List.of()
        : List.of(
            Text.format("%d lines end early, and their last cells are read as missing.", count));
  }
}
