package io.eknockoff.io;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * One column of a table, typed. A gap is NaN.
 *
 * @param values the numbers, or each row's position among the levels
 * @param levels the sorted labels of a text column; empty for numbers
 */
record Variable(String name, double[] values, List<String> levels) {
  /** A column of text has at most this many distinct numbers among its labels. */
  private static final int NUMBERS_AS_LABELS = 10;

  private static final Pattern DATE =
      Pattern.compile(
          "(?i)(\\d{4}([-/.]\\d{1,2}){1,2}|\\d{1,2}[-/.] ?\\d{1,2}[-/.] ?\\d{2,4}|\\d{1,2}[-/. ]+\\p{L}{3,9}[-/., ]+\\d{2,4}|\\p{L}{3,9}\\.? \\d{1,2},? \\d{4})([T ,].*)?|\\d{1,2}:\\d\\d(:\\d\\d)?( ?[ap]m)?");
  private static final Pattern DECORATED =
      Pattern.compile(
          "[-+(]?\\p{Sc}\\h?-?\\d[\\d.,\\h]*\\)?|[-+]?\\d[\\d.,\\h]*[%\\p{Sc}]|'-?[\\d.,]+|=\"?[\\d.,]+\"?|-?\\d+[.,]\\d+(\\h?\\p{L}{1,3})?");

  /**
   * Types a column. It is numbers or text throughout, unless {@code asText} makes its numbers
   * labels.
   */
  static Variable of(Table table, int column, boolean asText, Set<String> missing) {
    double[] cells = table.cells(column);
    Map<Long, String> words = new HashMap<>();
    double[] codes =
        missing.stream()
            .filter(Numbers::isNumber)
            .mapToDouble(code -> Double.parseDouble(code.replace(',', '.')))
            .toArray();
    for (int i = 0; i < cells.length; i++) {
      for (double code : codes) {
        cells[i] = cells[i] == code ? Double.NaN : cells[i];
      }
      if (Double.isNaN(cells[i])) {
        words.putIfAbsent(Double.doubleToRawLongBits(cells[i]), table.words.text(cells[i]));
      }
    }
    String name = table.names().get(column);
    if (words.isEmpty() && !asText) {
      return new Variable(name, cells, List.of());
    }
    Predicate<String> absent = word -> Missing.amongNumbers(word) || missing.contains(word);
    int[] texts =
        Indices.where(
            cells.length,
            i ->
                Double.isNaN(cells[i])
                    && !absent.test(table.words.text(cells[i]))
                    && !Numbers.isNumber(table.words.text(cells[i])));
    if (texts.length == 0 && !asText) {
      return new Variable(
          name,
          Arrays.stream(cells)
              .map(
                  cell ->
                      !Double.isNaN(cell)
                          ? cell
                          : absent.test(table.words.text(cell))
                              ? Double.NaN
                              : Double.parseDouble(table.words.text(cell).replace(',', '.')))
              .toArray(),
          List.of());
    }
    if (!asText) {
      refuseMixed(table, name, cells, texts);
    }
    List<String> labels = Arrays.stream(cells).mapToObj(table.words::text).toList();
    List<String> levels =
        labels.stream()
            .distinct()
            .filter(label -> !Missing.inText(label) && !missing.contains(label))
            .sorted()
            .toList();
    return new Variable(
        name,
        labels.stream()
            .mapToInt(label -> Collections.binarySearch(levels, label))
            .mapToDouble(at -> at < 0 ? Double.NaN : at)
            .toArray(),
        levels);
  }

  private static void refuseMixed(Table table, String name, double[] cells, int[] texts) {
    String word = table.words.text(cells[texts[0]]);
    double[] numbers = Arrays.stream(cells).filter(cell -> !Double.isNaN(cell)).toArray();
    if (numbers.length >= texts.length
        || Arrays.stream(numbers).distinct().count() > NUMBERS_AS_LABELS) {
      throw new InputException(
          "Column '%s' holds numbers, but '%s' in %s; correct it, or use --missing, --categorical or --exclude.",
          name, word, table.place(texts[0]));
    }
    if (Arrays.stream(texts)
        .allMatch(i -> DECORATED.matcher(table.words.text(cells[i])).matches())) {
      throw new InputException(
          "Column '%s' holds values such as '%s' in %s, which are not plain numbers; remove their symbols, or use --categorical or --exclude.",
          name, word, table.place(texts[0]));
    }
  }

  boolean isText() {
    return !levels.isEmpty();
  }

  boolean isDates() {
    return isText()
        && 2 * levels.stream().filter(level -> DATE.matcher(level).matches()).count()
            > levels.size();
  }

  BitSet gaps() {
    BitSet gaps = new BitSet();
    for (int i = 0; i < values.length; i++) {
      if (Double.isNaN(values[i])) {
        gaps.set(i);
      }
    }
    return gaps;
  }

  Variable take(int[] rows) {
    return rows.length == values.length
        ? this
        : new Variable(name, Indices.take(values, rows), levels);
  }

  /** A text column's labels, with a label of its own for a gap. */
  List<String> labels() {
    return Arrays.stream(values)
        .mapToObj(value -> Double.isNaN(value) ? "" : levels.get((int) value))
        .toList();
  }
}
