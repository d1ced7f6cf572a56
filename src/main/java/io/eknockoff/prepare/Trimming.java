package io.eknockoff.prepare;

import io.eknockoff.io.Layout;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * Sets aside the rows that are no data: units under the header, and totals or footnotes at the end.
 */
final class Trimming {
  private static final int MOST = 8; // rows at either end; a table with more is of another kind
  static final Pattern SUMMARY =
      Pattern.compile(
          "(?i)(grand |sub)?(totals?|sum|mean|average|median|sd|std\\.?( ?dev\\.?)?|min|max|count)(:| \\(.*)?");

  private final Table table;
  private final List<double[]> outer;

  private Trimming(Table table) {
    this.table = table;
    outer = Arrays.stream(Names.outer(table.names().size())).mapToObj(table::cells).toList();
  }

  static Table of(Table table) {
    return table.stored().isPresent() ? table : new Trimming(table).trimmed();
  }

  private Table trimmed() {
    int rows = table.rows();
    int top = 0;
    while (top < Math.min(MOST, rows / 2) && isHeading(top)) {
      top++;
    }
    int end = rows;
    while (rows - end < Math.min(MOST, rows / 2) && (isSummary(end - 1) || isFootnote(end - 1))) {
      end--;
    }
    if (top == 0 && end == rows) {
      return table;
    }
    List<String> notes = new ArrayList<>(table.notes());
    notes.addAll(
        Text.naming("Set aside as more of the header, with words over numbers", places(0, top)));
    notes.addAll(Text.naming("Set aside as a summary or a footnote", places(end, rows)));
    int from = top;
    int to = end;
    return new Table(
        table.names(),
        to - from,
        j -> Arrays.copyOfRange(table.columns().apply(j), from, to),
        table.words(),
        i -> table.place(from + i),
        notes,
        Optional.empty(),
        table.metadata());
  }

  private List<String> places(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(i -> table.place(i) + " ('" + StringUtils.abbreviate(start(i), 30) + "')")
        .toList();
  }

  /** A row's first cell that is filled. */
  private String start(int row) {
    return outer.stream()
        .map(cells -> table.words().text(cells[row]))
        .filter(text -> !text.isEmpty())
        .findFirst()
        .orElse("");
  }

  /**
   * With no number, and with words in at least two columns, and half, of those that hold numbers.
   */
  private boolean isHeading(int row) {
    if (outer.stream().anyMatch(cells -> !Double.isNaN(cells[row]))) {
      return false;
    }
    List<double[]> numeric = outer.stream().filter(this::holdsNumbers).toList();
    long words =
        numeric.stream().filter(cells -> Layout.isWord(table.words().text(cells[row]))).count();
    return words >= 2 && 2 * words >= numeric.size();
  }

  private boolean holdsNumbers(double[] cells) {
    return Arrays.stream(cells)
            .skip(MOST)
            .limit(Math.max(0, cells.length - 2 * MOST))
            .noneMatch(cell -> Double.isNaN(cell) && Layout.isWord(table.words().text(cell)))
        && Arrays.stream(cells).anyMatch(cell -> !Double.isNaN(cell));
  }

  /** It starts with a word that names a summary, and that its column has nowhere else. */
  private boolean isSummary(int row) {
    String start = start(row);
    return SUMMARY.matcher(start).matches()
        && outer.stream()
            .filter(cells -> table.words().text(cells[row]).equals(start))
            .limit(1)
            .allMatch(
                cells ->
                    Arrays.stream(cells)
                            .filter(Double::isNaN)
                            .filter(cell -> table.words().text(cell).equals(start))
                            .count()
                        == 1);
  }

  /** It is one sentence, in a table of several columns. */
  private boolean isFootnote(int row) {
    return outer.size() > 2
        && table.words().text(outer.get(0)[row]).contains(" ")
        && outer.stream().skip(1).allMatch(cells -> table.words().text(cells[row]).isEmpty());
  }
}
