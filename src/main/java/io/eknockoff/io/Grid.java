package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Builds a table from cells as a reader meets them. Only the first few lines are ever held as text.
 */
final class Grid {
  private static final int HEAD_LINES = 30;
  private static final int HEAD_CELLS = 20_000;

  private final String source;
  private final ReadOptions options;
  private final Numbers numbers;
  private final boolean ragged;
  private final DoubleSupplier shareRead;
  private final List<String> notes;
  private final Words words = new Words();
  private final double empty = words.cell("");
  private final List<Layout.Line> head = new ArrayList<>();
  private final List<String> texts = new ArrayList<>();
  private final LongStream.Builder lines = LongStream.builder();
  private List<String> names = List.of();
  private @Nullable Cells cells;
  private double[] row = {};
  private int count;
  private int extent;
  private long characters;

  /**
   * In a {@code ragged} source, a sheet, a line may end before the last column. {@code shareRead}
   * lets a file that cannot fit be refused early.
   */
  Grid(
      String source,
      ReadOptions options,
      Numbers numbers,
      boolean ragged,
      List<String> notes,
      DoubleSupplier shareRead) {
    this.shareRead = shareRead;
    this.source = source;
    this.options = options;
    this.numbers = numbers;
    this.ragged = ragged;
    this.notes = notes;
  }

  void cell(String text) {
    cell(text.toCharArray(), 0, text.length());
  }

  void cell(char[] text, int start, int end) {
    int from = start;
    int to = end;
    while (from < to && isSpace(text[from])) {
      from++;
    }
    while (from < to && isSpace(text[to - 1])) {
      to--;
    }
    if (from > start && to - from > 1 && text[from] == '"' && text[to - 1] == '"') {
      from++;
      to--;
    }
    characters += end - start + 1;
    Limits.checkLine(source, characters);
    if (cells == null) {
      texts.add(new String(text, from, to - from));
    } else if (count < row.length) {
      double value = numbers.parse(text, from, to);
      // A double would lose the last digits of a long identifier.
      boolean exact =
          !Double.isNaN(value)
              && (Math.abs(value) < 0x1p53
                  || !CharBuffer.wrap(text, from, to - from).chars().allMatch(Character::isDigit));
      row[count] = exact ? value : words.cell(new String(text, from, to - from));
    }
    Limits.checkColumns(source, ++count);
    extent = from < to ? count : extent;
  }

  private static boolean isSpace(char c) {
    return c <= ' ' || (c >= 0xA0 && (Character.isSpaceChar(c) || c == '\uFEFF' || c == '\u200B'));
  }

  void endLine(long number) {
    if (extent > 0 && number > options.skip()) {
      if (cells == null) {
        head.add(new Layout.Line(number, List.copyOf(texts)));
      } else {
        store(cells, number);
      }
    }
    int width = count;
    texts.clear();
    count = 0;
    extent = 0;
    characters = 0;
    if (cells == null && head.size() >= (width > HEAD_CELLS / HEAD_LINES ? 6 : HEAD_LINES)) {
      start();
    }
  }

  private void store(Cells into, long number) {
    if (extent > row.length || (count < row.length && !ragged)) {
      throw new InputException(
          "Line %d of %s has %s but the table has %s.",
          number, source, Text.count(count, "cell"), Text.count(row.length, "column"));
    }
    Arrays.fill(row, Math.min(count, row.length), row.length, empty);
    // The cells, and the floats that are made of them.
    Limits.checkCells(
        source,
        (12.0 * row.length + 32) * (into.rows() + 1) / shareRead.getAsDouble() + words.bytes(),
        options.memory());
    Run.checkInterrupt();
    into.add(row);
    lines.add(number);
  }

  private Cells start() {
    if (head.isEmpty()) {
      throw new InputException("%s is empty.", source);
    }
    Layout layout = Layout.of(head, options, ragged, notes);
    names = layout.names();
    row = new double[names.size()];
    Cells started = new Cells(row.length);
    cells = started;
    for (Layout.Line line : head.subList(layout.first(), head.size())) {
      line.cells().forEach(this::cell);
      endLine(line.number());
    }
    head.clear();
    return started;
  }

  Table finish() {
    Cells all = cells == null ? start() : cells;
    if (all.rows() == 0) {
      throw new InputException("%s has a header but no rows.", source);
    }
    numbers.check(source);
    long[] places = lines.build().toArray();
    return new Table(
        names, all.rows(), all::column, words, i -> (ragged ? "row " : "line ") + places[i], notes);
  }
}
