package io.eknockoff.io;

import io.eknockoff.runtime.Text;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * The cells in which a number may be a name, so that 007, 1E2 and 1.10 must stay as they are
 * written. To keep every number's spelling would take more memory than the table.
 *
 * @param rows the first cells of the lines that hold labels, if features are in rows
 */
record Labels(boolean[] columns, Set<String> rows) {
  static final Labels NONE = new Labels(new boolean[0], Set.of());

  private static final int LEADING = 2; // columns that may identify a row, as FID and IID do
  private static final int MOST_WORDED = 64; // columns; if more start with words, those are rows
  private static final int LONGEST = 16; // characters of a decimal that is a name

  /** Those of some columns. */
  static Labels of(int width, IntPredicate labels) {
    boolean[] columns = new boolean[width];
    IntStream.range(0, width).forEach(j -> columns[j] = labels.test(j));
    return new Labels(columns, Set.of());
  }

  /** Those that the user names, that can be identifiers, or that start with words. */
  static Labels of(List<String> names, List<Layout.Line> body, ReadOptions.Wanted wanted) {
    List<String> named = wanted.labels();
    BitSet all = new BitSet();
    all.set(0, LEADING);
    Arrays.stream(Names.outer(names.size()))
        .filter(j -> Names.suggestsIdentifier(names.get(j)))
        .forEach(all::set);
    IntStream.range(0, names.size())
        .filter(j -> 2 * worded(body, j) > body.size())
        .limit(MOST_WORDED)
        .forEach(all::set);
    Set<String> items = new HashSet<>();
    if (!named.isEmpty()) {
      Names index = new Names(names);
      items.addAll(index.items(named));
      Arrays.stream(index.present(named)).forEach(all::set);
      items.stream()
          .filter(item -> index.exact(item) < 0)
          .flatMapToInt(item -> Names.numbered(item, names.size()))
          .forEach(all::set);
    }
    return new Labels(of(names.size(), all::get).columns, wanted.inRows() ? items : Set.of());
  }

  private static int worded(List<Layout.Line> body, int column) {
    int count = 0;
    for (Layout.Line line : body) {
      String cell = line.cell(column);
      count += StringUtils.containsOnly(cell, "-.0123456789") || !Layout.isWord(cell) ? 0 : 1;
    }
    return count;
  }

  boolean inColumn(int column) {
    return columns[column];
  }

  boolean inRow(String first) {
    return rows.contains(first);
  }

  /** Whether a number's text could be a name that the number does not give back. */
  static boolean differs(String text, double value) {
    String pointed = text.replace(',', '.');
    boolean measured =
        pointed.contains(".") && (text.length() > LONGEST || StringUtils.containsAny(text, "eE"));
    return Math.abs(value) >= 0x1p53
        ? !pointed.contains(".")
        : !measured && !Text.plain(value).equals(pointed);
  }
}
