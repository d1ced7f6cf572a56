package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.NameIndex;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Where a table starts, and what its columns are called, judged from its first lines.
 *
 * @param top the number of lines above the table
 * @param first the position of the first data line
 */
@Internal
public record Layout(int top, int first, List<String> names) {
  /** The name of a first column that the header leaves unnamed. */
  public static final String ROW_NAMES = "(row names)";

  /**
   * A line that is not blank.
   *
   * @param typed the cells that the file holds as numbers
   */
  record Line(long number, List<String> cells, BitSet typed) {
    long filled() {
      return cells.stream().filter(cell -> !cell.isEmpty()).count();
    }

    /** The number of cells up to the last that is filled. */
    int extent() {
      int extent = cells.size();
      while (cells.get(extent - 1).isEmpty()) {
        extent--;
      }
      return extent;
    }

    String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }
  }

  static Layout of(List<Line> lines, ReadOptions options, boolean ragged, List<String> notes) {
    // The upper quartile, which neither titles nor one stray cell can move.
    long fullest = lines.stream().mapToLong(Line::filled).sorted().toArray()[lines.size() * 3 / 4];
    int top = 0;
    while (top + 1 < lines.size() && isTitle(lines.get(top), lines.get(top + 1), fullest)) {
      top++;
    }
    top = pastIndented(lines, top);
    top = options.wanted().inRows() ? top : withTarget(lines, top, options.wanted().targets());
    if (top > 0) {
      String note = "The table starts at line %d; what stands above it is taken as a title.";
      notes.add(Text.format(note, lines.get(top).number));
    }
    Line head = lines.get(top);
    List<Line> body =
        lines.stream()
            .skip(top + 1L)
            .filter(line -> line.extent() > 1 || !Margins.isComment(line.cell(0)))
            .toList();
    if (!(options.header() != null ? options.header() : isHeader(head, body, notes))) {
      int width =
          ragged ? lines.stream().mapToInt(Line::extent).max().orElseThrow() : head.cells.size();
      if (options.header() == null) {
        notes.add(
            "There is no header, so the columns are called 1 to "
                + width
                + "; use --header if the first line holds names.");
      }
      return new Layout(top, top, numbered(width));
    }
    List<String> names = new ArrayList<>(head.cells);
    int width = names.size();
    if (!ragged
        && !body.isEmpty()
        && body.stream().allMatch(line -> line.cells.size() == width + 1)
        && body.stream().anyMatch(line -> line.extent() > width)) {
      // R's write.table gives the row names no heading.
      names.add(0, "");
    }
    int used = body.stream().mapToInt(Line::extent).max().orElse(0);
    while (names.size() > used && names.get(names.size() - 1).isEmpty()) {
      names.remove(names.size() - 1);
    }
    while (ragged && names.size() < used) {
      names.add("");
    }
    return new Layout(top, top + 1, distinct(names, notes));
  }

  /** The names of columns that have none. */
  public static List<String> numbered(int width) {
    return IntStream.rangeClosed(1, width).mapToObj(Integer::toString).toList();
  }

  private static boolean isTitle(Line line, Line next, long fullest) {
    String start = line.cells.stream().filter(cell -> !cell.isEmpty()).findFirst().orElseThrow();
    boolean sparse =
        2 * line.filled() <= fullest
            && (line.filled() > 1 || fullest > 2 || !line.cell(0).isEmpty());
    boolean shorter =
        line.cells.size() < fullest
            && isWord(next.cell(next.extent() - 1))
            && next.cells.stream().noneMatch(Numbers::isNumber);
    int more = next.cells.size() - line.cells.size();
    boolean comment = start.startsWith("#") && more != 0 && more != 1;
    return isWord(start) && (sparse || shorter || comment);
  }

  /** Passes lines that stand over the later columns alone, if a whole header follows them. */
  private static int pastIndented(List<Line> lines, int top) {
    int next = top;
    while (next + 1 < lines.size()
        && lines.get(next).cell(0).isEmpty()
        && lines.get(next).cell(1).isEmpty()) {
      next++;
    }
    Line header = lines.get(next);
    boolean whole =
        next > top
            && header.filled() == header.extent()
            && header.extent() >= lines.get(top).extent()
            && header.cells.stream().noneMatch(Numbers::isNumber);
    return whole ? next : top;
  }

  /** The first line of words from one on that names a target. */
  private static int withTarget(List<Line> lines, int top, List<String> targets) {
    int end = top;
    while (end + 1 < lines.size() && lines.get(end).cells.stream().noneMatch(Numbers::isNumber)) {
      end++;
    }
    // In a table of nothing but words, a level may have the target's name.
    for (int at = top;
        end > top + 1 && lines.get(end).cells.stream().anyMatch(Numbers::isNumber) && at < end;
        at++) {
      List<String> cells = lines.get(at).cells;
      // A row of classes in a table that should be turned has repeats.
      if (new Names(cells).present(targets).length > 0
          && (at == top || !new NameIndex(cells).hasRepeats())) {
        return at;
      }
    }
    return top;
  }

  /** Whether a cell is neither a number nor stands for one that is lacking. */
  public static boolean isWord(String cell) {
    return !Numbers.isNumber(cell) && Missing.isText(cell);
  }

  private static boolean isHeader(Line head, List<Line> body, List<String> notes) {
    List<String> numbers = head.cells.stream().filter(Numbers::isNumber).toList();
    if (numbers.isEmpty()) {
      return true;
    }
    int origin = numbers.get(0).equals("1") ? 1 : 0;
    IntPredicate counts = j -> numbers.get(j).equals(Integer.toString(j + origin));
    boolean counting = numbers.size() > 2 && IntStream.range(0, numbers.size()).allMatch(counts);
    IntPredicate heads =
        j ->
            isWord(head.cell(j))
                && body.stream().noneMatch(line -> isWord(line.cell(j)))
                && body.stream().anyMatch(line -> Numbers.isNumber(line.cell(j)));
    boolean overNumbers = IntStream.range(0, head.cells.size()).anyMatch(heads);
    if (counting || overNumbers) {
      notes.add(
          Text.format(
              "Line %d is read as the header although it holds numbers; use --no-header if it is data.",
              head.number));
    }
    return counting || overNumbers;
  }

  /** Names every column, and tells repeated names apart by _2, _3 and so on. */
  public static List<String> distinct(List<String> given, List<String> notes) {
    if (!given.contains("") && !new NameIndex(given).hasRepeats()) {
      return List.copyOf(given);
    }
    Set<String> taken = new HashSet<>(given);
    Map<String, Integer> copies = new HashMap<>();
    List<String> names = new ArrayList<>();
    List<String> renamed = new ArrayList<>();
    for (String original : given) {
      String base =
          !original.isEmpty()
              ? original
              : names.isEmpty() ? ROW_NAMES : "(column " + (names.size() + 1) + ")";
      String name = base;
      if (copies.merge(base, 1, Integer::sum) > 1) {
        name = base + "_" + copies.get(base);
        while (!taken.add(name)) {
          name = base + "_" + copies.merge(base, 1, Integer::sum);
        }
        renamed.add(name);
      }
      names.add(name);
    }
    if (!renamed.isEmpty()) {
      notes.add(
          "Some column names are repeated, so the later ones are called "
              + Text.list(renamed)
              + ".");
    }
    return List.copyOf(names);
  }
}
