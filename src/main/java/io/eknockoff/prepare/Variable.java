package io.eknockoff.prepare;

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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One column of a table, typed. A gap is NaN.
 *
 * @param values the numbers, or each row's position among the levels
 * @param levels the sorted labels of a text column; empty for numbers
 * @param lacking the codes that were read as missing, as the file has them; a blank is none
 */
record Variable(String name, double[] values, List<String> levels, List<String> lacking) {
  /** What a column's numbers are. */
  enum Reading {
    /** Numbers, unless the column holds text. */
    NUMBERS,
    /** Labels, each as it is written. */
    LABELS,
    /** Labels, of which 1.0 and 1 are the same. */
    CODES
  }

  private static final int NUMBERS_AS_LABELS = 10; // as in "1, 2, 3+"; with more, text is a slip

  private static final double FAR = 0.5; // no other value comes so near to a code, from zero
  private static final List<Double> CODES =
      List.of(-9.0, 99.0, -99.0, -999.0, -9999.0, 999.0, 9999.0, 99999.0);
  private static final Pattern DATE =
      Pattern.compile(
          "(?i)(\\d{4}([-/.]\\d{1,2}){1,2}|\\d{1,2}[-/.] ?\\d{1,2}[-/.] ?\\d{2,4}|\\d{1,2}[-/. ]+\\p{L}{3,9}[-/., ]+\\d{2,4}|\\p{L}{3,9}\\.? \\d{1,2},? \\d{4})([T ,].*)?|\\d{1,2}:\\d\\d(:\\d\\d)?( ?[ap]m)?");
  private static final Pattern DECORATED =
      Pattern.compile(
          "[-+(]?\\p{Sc}\\h?-?\\d[\\d.,\\h]*\\)?|[-+]?\\d[\\d.,\\h]*[%\\p{Sc}]|'-?[\\d.,]+|=\"?[\\d.,]+\"?|-?\\d+[.,]\\d+(\\h?\\p{L}{1,3})?");

  /** Types a column as numbers or as text. */
  static Variable of(Table table, int column, Reading reading, Codes given) {
    String name = table.names().get(column);
    boolean literal = table.metadata().levels().containsKey(name);
    Codes codes =
        literal
            ? given.keeping(table.texts(column))
            : given.with(Plink.missing(table, column, false));
    Words words = table.words();
    double[] cells = table.cells(column);
    Set<String> lacking = new TreeSet<>();
    BitSet coded = new BitSet();
    for (double code : codes.numbers()) {
      for (int i : Indices.where(cells.length, row -> cells[row] == code)) {
        lacking.add(
            Text.plain(
                code == (float) code ? Double.parseDouble(Float.toString((float) code)) : code));
        coded.set(i);
        cells[i] = Double.NaN;
      }
    }
    if (reading == Reading.NUMBERS && !literal) {
      int[] unread =
          Double.isNaN(Vectors.dot(cells, cells))
              ? Indices.where(cells.length, i -> Double.isNaN(cells[i]))
              : new int[0];
      // Without a number beside it, "<50" is a level.
      Predicate<String> absent =
          word ->
              codes.amongNumbers(word)
                  || (unread.length < cells.length && codes.isBeyondLimit(word));
      Map<String, Boolean> known = new HashMap<>();
      int[] texts =
          Arrays.stream(unread)
              .filter(i -> !known.computeIfAbsent(words.text(cells[i]), absent::test))
              .toArray();
      if (texts.length == 0) {
        Arrays.stream(unread).forEach(i -> cells[i] = Double.NaN);
        lacking.addAll(known.keySet());
        lacking.remove("");
        return new Variable(name, cells, List.of(), List.copyOf(lacking));
      }
      refuseMixed(table, name, cells, texts);
    }
    List<String> written =
        reading == Reading.CODES
            ? Arrays.stream(cells).mapToObj(words::text).toList()
            : table.texts(column);
    List<String> labels =
        IntStream.range(0, cells.length).mapToObj(i -> coded.get(i) ? "" : written.get(i)).toList();
    Map<Boolean, List<String>> kinds =
        labels.stream().distinct().sorted().collect(Collectors.partitioningBy(codes::inText));
    List<String> levels = kinds.getOrDefault(false, List.of());
    lacking.addAll(kinds.getOrDefault(true, List.of()));
    lacking.remove("");
    IntStream places = labels.stream().mapToInt(label -> Collections.binarySearch(levels, label));
    return new Variable(
        name,
        places.mapToDouble(at -> at < 0 ? Double.NaN : at).toArray(),
        levels,
        List.copyOf(lacking));
  }

  /** A column of numbers without gaps. */
  static Variable plain(String name, double[] values) {
    return new Variable(name, values, List.of(), List.of());
  }

  /** Its codes for a missing value, to follow the words "no value"; empty if it has only blanks. */
  String coded() {
    return coded(lacking);
  }

  static String coded(List<String> lacking) {
    return lacking.isEmpty() ? "" : " (written as " + Text.list(lacking) + ")";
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
        : new Variable(name, Indices.take(values, rows), levels, lacking);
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
        .filter(code -> Arrays.stream(values).noneMatch(x -> x != code && x / code > FAR))
        .findFirst()
        .map(code -> Text.format(note, name, Text.plain(code)));
  }
}
