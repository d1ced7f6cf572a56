package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.IntPredicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Builds a table from cells as a reader meets them. Only the first lines are held as text. */
@Internal
public final class Grid {
  private static final int HEAD_LINES = 30; // enough to see past a title and tell a header
  private static final int WIDE_HEAD_LINES = 6; // as many as a wide table can spare
  private static final int HEAD_CELLS = 20_000; // beyond which a table is wide
  private static final long JUDGED = 1 << 25; // characters from which the rest can be foreseen

  private final String source;
  private final ReadOptions options;
  private final Numbers numbers;
  private final ShortLines shortLines;
  private final boolean ragged;
  private final DoubleSupplier shareRead;
  private final List<String> notes = new ArrayList<>();
  private final Words words = new Words();
  private final Margins margins = new Margins();
  private final List<Layout.Line> head = new ArrayList<>();
  private final List<String> texts = new ArrayList<>();
  private final BitSet typed = new BitSet();
  private final LongStream.Builder lines = LongStream.builder();
  private List<String> names = List.of();
  private Labels labels = Labels.NONE;
  private @Nullable Cells cells;
  private double[] row = {};
  private boolean labelled;
  private int count;
  private int extent;
  private long characters;
  private long read;
  private long seen;
  private int widest;
  private boolean full;
  private boolean foreseen;

  /**
   * In a {@code ragged} source, such as a sheet, a line may end before the last column. {@code
   * shareRead} lets a file that cannot fit be refused early.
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
    shortLines = new ShortLines(source);
  }

  /** For a file that knows its columns, which of them hold text, and about how many rows it has. */
  public static Grid of(
      String source, ReadOptions options, List<String> names, IntPredicate text, long rows) {
    Limits.checkColumns(source, names.size());
    Limits.checkTable(source, (double) rows, names.size(), options.memory());
    Grid grid = new Grid(source, options, true, true, () -> Double.NaN);
    grid.begin(Layout.distinct(names, grid.notes), Labels.of(names.size(), text));
    return grid;
  }

  /** Adds a note for the user. */
  public void note(String note) {
    notes.add(note);
  }

  /** Says that the separators at the ends of the lines may have been trimmed off. */
  public void allowTrimmed() {
    shortLines.allow();
  }

  /** The lines that are no rows of the table. */
  public Margins margins() {
    return margins;
  }

  /** Adds a cell that the file holds as a number; NaN is missing. */
  public void number(double value) {
    if (Double.isInfinite(value)) {
      cell(value > 0 ? "Inf" : "-Inf");
      return;
    }
    if (cells == null && !full) {
      typed.set(count);
      hold(Text.plain(value));
    } else if (count < row.length) {
      // Only the plain NaN may pass: others stand for words.
      row[count] = Double.isNaN(value) ? Double.NaN : value;
    }
    Limits.checkColumns(source, ++count);
    extent = count;
  }

  /** Adds a cell of text, which may spell a number. */
  public void cell(String text) {
    cell(text.toCharArray(), 0, text.length());
  }

  /** The same for {@code text[start, end)}. */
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
      hold(new String(text, from, to - from));
    } else if (count < row.length && !full) {
      double value = numbers.parse(text, from, to);
      // A double would lose the last digits of a long identifier.
      row[count] =
          Math.abs(value) < 0x1p53 && !labelled && !labels.inColumn(count)
              ? value
              : written(new String(text, from, to - from), value);
    }
    Limits.checkColumns(source, ++count);
    extent = from < to ? count : extent;
  }

  private void hold(String text) {
    texts.add(text);
    full = !Limits.fits(Limits.COLUMN_BYTES * count, options.memory());
  }

  private double written(String text, double value) {
    labelled |= count == 0 && labels.inRow(text);
    return Double.isNaN(value) || Labels.differs(text, value) ? words.cell(text, value) : value;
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
      } else if (!full && !margins.takes(texts, head.size())) {
        head.add(new Layout.Line(number, List.copyOf(texts), (BitSet) typed.clone()));
      }
      full |= !Limits.fits(need(1), options.memory());
      if (read > JUDGED && shareRead.getAsDouble() > 0) {
        foresee(shareRead.getAsDouble());
      }
    }
    int wanted = count > HEAD_CELLS / HEAD_LINES ? WIDE_HEAD_LINES : HEAD_LINES;
    texts.clear();
    typed.clear();
    labelled = false;
    count = 0;
    extent = 0;
    characters = 0;
    Run.checkInterrupt();
    if (cells == null && !full && head.size() >= wanted) {
      start();
    }
  }

  private void foresee(double share) {
    Limits.checkHeap(source, need(share), seen / share, options.memory());
    if (!foreseen && (double) widest * seen / share > Cells.HELD) {
      Scratch.requireRoom((double) Integer.BYTES * widest * seen * (1 / share - 1));
    }
    foreseen = true;
  }

  /** The bytes of heap that the whole table takes, if the lines so far are this share of it. */
  private double need(double share) {
    double text = cells == null ? 0 : (double) words.bytes() / Math.max(1, cells.rows());
    return (Limits.ROW_BYTES + text) * seen / share + Limits.COLUMN_BYTES * widest;
  }

  private void store(Cells into, long number) {
    boolean fits = extent <= row.length && (count >= row.length || ragged);
    if ((!fits || (extent == 1 && row.length > 2)) && Margins.isComment(words.text(row[0]))) {
      margins.comment(number);
      return;
    }
    shortLines.check(number, ragged ? Math.max(extent, row.length) : count, extent, row.length);
    Arrays.fill(row, Math.min(count, row.length), row.length, Double.NaN);
    into.add(row);
    lines.add(number);
  }

  private Cells begin(List<String> columns, Labels spelt) {
    names = columns;
    labels = spelt;
    row = new double[names.size()];
    seen = 0;
    read = 0;
    cells = new Cells(row.length, options.memory());
    return cells;
  }

  private Cells start() {
    if (head.isEmpty()) {
      throw new InputException("%s is empty.", source);
    }
    Layout layout = Layout.of(head, options, ragged, notes);
    head.subList(0, layout.top()).forEach(title -> margins.above(title.cells()));
    List<String> header = head.get(layout.top()).cells();
    if (options.wanted().inRows()
        && layout.first() > layout.top()
        && options.wanted().targets().contains(header.get(0))) {
      // It may be the header that holds the samples' classes.
      margins.above(header);
    }
    List<Layout.Line> body = head.subList(layout.first(), head.size());
    Cells started = begin(layout.names(), Labels.of(layout.names(), body, options.wanted()));
    for (Layout.Line line : body) {
      for (int j = 0; j < line.cells().size(); j++) {
        if (line.typed().get(j)) {
          number(Double.parseDouble(line.cell(j)));
        } else {
          cell(line.cell(j));
        }
      }
      endLine(line.number());
    }
    head.clear();
    return started;
  }

  /** The table, once every line has been added. */
  public Table finish() {
    Cells all = cells == null && !full ? start() : cells;
    if (full || all == null) {
      throw Limits.tooLarge(source, need(1), (double) seen, options.memory());
    }
    if (all.rows() == 0) {
      throw new InputException("%s has a header but no rows.", source);
    }
    numbers.check(source);
    notes.addAll(shortLines.notes());
    notes.addAll(numbers.notes());
    notes.addAll(margins.notes());
    long[] places = lines.build().toArray();
    String unit = ragged ? "row " : "line ";
    return new Table(
        names,
        all.rows(),
        all::column,
        words,
        i -> unit + places[i],
        notes,
        Optional.empty(),
        margins.of(names));
  }
}
