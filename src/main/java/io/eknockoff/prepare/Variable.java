package io.eknockoff.prepare;

import io.eknockoff.io.Missing;
import io.eknockoff.io.Numbers;
import io.eknockoff.io.Table;
import io.eknockoff.io.Words;
import io.eknockoff.io.plink.Plink;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Summary;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One column of a table, typed. A gap is NaN.
 *
 * @param values the numbers, or each row's position among the levels
 * @param levels the sorted labels of a text column; empty for numbers
 */
record Variable(String name, double[] values, List<String> levels) {
  private static final int NUMBERS_AS_LABELS = 10; // as in "1, 2, 3+"; with more, text is a slip

  private static final List<Double> CODES = List.of(-99.0, -999.0, -9999.0, 999.0, 9999.0, 99999.0);
  private static final Pattern DATE =
      Pattern.compile(
          "(?i)(\\d{4}([-/.]\\d{1,2}){1,2}|\\d{1,2}[-/.] ?\\d{1,2}[-/.] ?\\d{2,4}|\\d{1,2}[-/. ]+\\p{L}{3,9}[-/., ]+\\d{2,4}|\\p{L}{3,9}\\.? \\d{1,2},? \\d{4})([T ,].*)?|\\d{1,2}:\\d\\d(:\\d\\d)?( ?[ap]m)?");
  private static final Pattern DECORATED =
      Pattern.compile(
          "[-+(]?\\p{Sc}\\h?-?\\d[\\d.,\\h]*\\)?|[-+]?\\d[\\d.,\\h]*[%\\p{Sc}]|'-?[\\d.,]+|=\"?[\\d.,]+\"?|-?\\d+[.,]\\d+(\\h?\\p{L}{1,3})?");

  /** Types a column as numbers or as text. With {@code asText} its numbers are labels too. */
  static Variable of(Table table, int column, boolean asText, Set<String> given) {
    Set<String> missing = Plink.missing(table, column, given);
    String name = table.names().get(column);
    Words words = table.words();
    double[] cells = table.cells(column);
    for (double code : codes(missing)) {
      Arrays.setAll(cells, i -> cells[i] == code ? Double.NaN : cells[i]);
    }
    if (!asText && !Double.isNaN(Vectors.dot(cells, cells))) {
      return new Variable(name, cells, List.of());
    }
    int[] unread = Indices.where(cells.length, i -> Double.isNaN(cells[i]));
    Predicate<String> absent = word -> Missing.amongNumbers(word) || missing.contains(word);
    Predicate<String> text = absent.or(Numbers::isNumber).negate();
    int[] texts = Arrays.stream(unread).filter(i -> text.test(words.text(cells[i]))).toArray();
    if (texts.length == 0 && !asText) {
      for (int i : unread) {
        String word = words.text(cells[i]);
        cells[i] = absent.test(word) ? Double.NaN : number(word);
      }
      return new Variable(name, cells, List.of());
    }
    if (!asText) {
      refuseMixed(table, name, cells, texts);
    }
    List<String> labels = Arrays.stream(cells).mapToObj(words::text).toList();
    Predicate<String> present = label -> !Missing.inText(label) && !missing.contains(label);
    List<String> levels = labels.stream().distinct().filter(present).sorted().toList();
    IntStream places = labels.stream().mapToInt(label -> Collections.binarySearch(levels, label));
    return new Variable(name, places.mapToDouble(at -> at < 0 ? Double.NaN : at).toArray(), levels);
  }

  /** The numbers among some spellings of a missing value. */
  static double[] codes(Set<String> missing) {
    return missing.stream().filter(Numbers::isNumber).mapToDouble(Variable::number).toArray();
  }

  /** Whether a column may hold one of those, or a customary one. */
  static boolean mayHoldCode(Summary column, double[] codes) {
    for (double code : codes) {
      if (code >= column.low() && code <= column.high()) {
        return true;
      }
    }
    return CODES.contains(column.low()) || CODES.contains(column.high());
  }

  private static double number(String text) {
    return Double.parseDouble(text.replace(',', '.'));
  }

  private static void refuseMixed(Table table, String name, double[] cells, int[] texts) {
    String word = table.words().text(cells[texts[0]]);
    double[] numbers = Arrays.stream(cells).filter(cell -> !Double.isNaN(cell)).toArray();
    if (numbers.length >= texts.length
        || Arrays.stream(numbers).distinct().count() > NUMBERS_AS_LABELS) {
      throw new InputException(
          "Column '%s' holds numbers, but '%s' in %s; correct it, or use --missing, --categorical or --exclude.",
          name, word, table.place(texts[0]));
    }
    if (Arrays.stream(texts)
        .allMatch(i -> DECORATED.matcher(table.words().text(cells[i])).matches())) {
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

  /** A note if a customary code for "missing" is twice as far out as every other value. */
  Optional<String> codeNote() {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      low = value < low ? value : low;
      high = value > high ? value : high;
    }
    String note =
        "Column '%s' holds %s, far from its other values; if that means missing, add --missing=%2$s.";
    return Stream.of(low, high)
        .filter(CODES::contains)
        .filter(code -> Arrays.stream(values).noneMatch(x -> x != code && x / code > 0.5))
        .findFirst()
        .map(code -> Text.format(note, name, Text.plain(code)));
  }
}
