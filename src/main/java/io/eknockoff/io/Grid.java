package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Builds a table from cells as a reader meets them. Only the first lines are held as text. */
@Internal
public final class Grid {
  private static final int HEAD_LINES = 30; // enough to see past a title and tell a header
  private static final int WIDE_HEAD_LINES = 6; // as many as a wide table can spare
  private static final int HEAD_CELLS = 20_000; // beyond which a table is wide
  private static final int CELL_BYTES = Double.BYTES + Float.BYTES; // as read, and as a feature
  private static final long JUDGED = 1 << 25; // characters from which the rest can be foreseen

  private final String source;
  private final ReadOptions options;
  private final Numbers numbers;
  private final boolean ragged;
  private final DoubleSupplier shareRead;
  private final List<String> notes = new ArrayList<>();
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
  private long read;
  private long seen;
  private int widest;
  private boolean full;

  /**
   * In a {@code ragged} source, a sheet, a line may end before the last column. {@code shareRead}
   * lets a file that cannot fit be refused early.
   */
  public Grid(
      String source,
      ReadOptions options,
      boolean pointIsUsual,
      boolean ragged,
      DoubleSupplier shareRead) {
    this.shareRead = shareRead;
    this.source = source;
    this.options = options;
    numbers = new Numbers(options.decimal(), pointIsUsual);
    this.ragged = ragged;
  }

  /** Adds a note for the user. */
  public void note(String note) {
    notes.add(note);
  }

  public void cell(String text) {
    cell(text.toCharArray(), 0, text.length());
  }

  public void cell(char[] text, int start, int end) {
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
    if (cells == null && !full) {
      texts.add(new String(text, from, to - from));
      full = !Limits.fits(Limits.COLUMN_BYTES * count, options.memory());
    } else if (count < row.length && !full) {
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

  /** Ends a line. A table that has proved too large is only counted, to learn its true need. */
  public void endLine(long number) {
    if (extent > 0 && number > options.skip()) {
      widest = Math.max(widest, count);
      read += characters;
      seen++;
      if (cells != null && !full) {
        store(cells, number);
      } else if (!full) {
        head.add(new Layout.Line(number, List.copyOf(texts)));
      }
      full |= !Limits.fits(need(1), options.memory());
      if (read > JUDGED && shareRead.getAsDouble() > 0) {
        Limits.checkHeap(source, need(shareRead.getAsDouble()), options.memory());
      }
    }
    int wanted = count > HEAD_CELLS / HEAD_LINES ? WIDE_HEAD_LINES : HEAD_LINES;
    texts.clear();
    count = 0;
    extent = 0;
    characters = 0;
    Run.checkInterrupt();
    if (cells == null && !full && head.size() >= wanted) {
      start();
    }
  }

  /** The bytes that the whole table takes, if the lines so far are this share of it. */
  private double need(double share) {
    double text = cells == null ? 0 : (double) words.bytes() / Math.max(1, cells.rows());
    double eachRow = (double) CELL_BYTES * widest + Limits.ROW_BYTES + text;
    return eachRow * seen / share + Limits.COLUMN_BYTES * widest;
  }

  private void store(Cells into, long number) {
    if (extent > row.length || (count < row.length && !ragged)) {
      throw new InputException(
          "Line %d of %s has %s but the table has %s.",
          number, source, Text.count(count, "cell"), Text.count(row.length, "column"));
    }
    Arrays.fill(row, Math.min(count, row.length), row.length, empty);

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
    seen = 0;
    read = 0;
    for (Layout.Line line : head.subList(layout.first(), head.size())) {
      line.cells().forEach(this::cell);
      endLine(line.number());
    }
    head.clear();
    return started;
  }

  public Table finish() {
    Cells all = cells == null && !full ? start() : cells;
    if (full || all == null) {
      throw Limits.tooLarge(source, need(1), options.memory());
    }
    if (all.rows() == 0) {
      throw new InputException("%s has a header but no rows.", source);
    }

    numbers.check(source);
    long[] places = lines.build().toArray();
    return new Table(
        names, all.rows(), all::column, words, i -> (ragged ? "row " : "line ") + places[i], notes);
  }
}
