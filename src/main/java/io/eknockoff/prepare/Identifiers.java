package io.eknockoff.prepare;

import io.eknockoff.io.Layout;
import io.eknockoff.io.Names;
import io.eknockoff.io.Numbers;
import io.eknockoff.io.Table;
import io.eknockoff.runtime.NameIndex;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The names of a table's rows. They are text, so 1E2 is not 100.
 *
 * @param columns those that hold them
 * @param keys one for each row; empty where it is missing
 */
record Identifiers(Table table, int[] columns, List<String> keys) {
  /** Between FID and IID in a key. */
  static final String PAIR = " ";

  private static final Pattern WHOLE = Pattern.compile("0*(\\d+?)(\\.0*)?");
  private static final Pattern COUNTER =
      Pattern.compile("(?i)\\(row names\\)|unnamed: 0|index|x|row|__index_level_0__");
  private static final int LEADING = 3; // columns, in which an identifier may follow a row number
  private static final Pattern MIDNIGHT = Pattern.compile("(?<=\\d)[T ]00:00(:00)?$");
  private static final Pattern FROM_R = Pattern.compile("^X(?=\\d)");
  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]");

  /** Those in some columns, which are joined by a separator. */
  static Identifiers of(Table table, Codes codes, String separator, int... columns) {
    List<List<String>> parts = Arrays.stream(columns).mapToObj(table::texts).toList();
    List<String> last = parts.get(parts.size() - 1);
    List<String> keys =
        IntStream.range(0, table.rows())
            .mapToObj(
                i ->
                    codes.inText(last.get(i)) && !Numbers.isNumber(last.get(i))
                        ? ""
                        : parts.stream()
                            .map(part -> part.get(i))
                            .collect(Collectors.joining(separator)))
            .toList();
    return new Identifiers(table, columns, keys);
  }

  /**
   * A name without what spreadsheets and R change: leading zeros, case, punctuation, an X, and a
   * date's midnight.
   */
  static String loose(String key) {
    return Stream.of(MIDNIGHT.matcher(key).replaceFirst("").split(PAIR, -1))
        .map(Identifiers::loosePart)
        .collect(Collectors.joining("."));
  }

  private static String loosePart(String part) {
    String bare = FROM_R.matcher(part).replaceFirst("");
    Matcher whole = WHOLE.matcher(bare);
    return whole.matches()
        ? whole.group(1)
        : PUNCTUATION.matcher(bare.toLowerCase(Locale.ROOT)).replaceAll(".");
  }

  /** The names in that form, unless it makes two of them the same. */
  static List<String> comparable(List<String> keys) {
    List<String> loose = keys.stream().map(Identifiers::loose).toList();
    return Set.copyOf(loose).size() == Set.copyOf(keys).size() ? loose : keys;
  }

  /** What a message calls the columns. */
  String name() {
    return Arrays.stream(columns)
        .mapToObj(j -> "'" + table.names().get(j) + "'")
        .collect(Collectors.joining(" and "));
  }

  /** Whether their columns stand first, or are called like identifiers. */
  boolean isLikely() {
    return columns.length > 1
        || columns[0] == 0
        || Names.suggestsIdentifier(table.names().get(columns[0]));
  }

  boolean hasRepeats() {
    return new NameIndex(keys).hasRepeats();
  }

  /** Whether they only count the rows, as R and pandas do where there are no names. */
  boolean isCount() {
    int first = keys.get(0).equals("0") ? 0 : 1;
    return COUNTER.matcher(table.names().get(columns[0])).matches()
        && IntStream.range(0, keys.size())
            .allMatch(i -> keys.get(i).equals(Integer.toString(first + i)));
  }

  /** The columns of a table that can hold identifiers, likeliest first. */
  static int[] candidates(Table table) {
    IntPredicate fit =
        j ->
            j == 0
                || Names.suggestsIdentifier(table.names().get(j))
                || Layout.isWord(table.words().text(table.cells(j)[0]))
                || (j < LEADING
                    && Arrays.stream(table.cells(j)).allMatch(cell -> cell == Math.rint(cell)));
    int[] outer = Names.outer(table.names().size());
    return Arrays.stream(outer).filter(fit).toArray();
  }
}
