package io.eknockoff.io;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.NameIndex;
import io.eknockoff.runtime.Text;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.io.FilenameUtils;
import org.apache.commons.lang3.StringUtils;

/** Finds columns by name, number, range or pattern. */
@Internal
public final class Names {
  private static final int MOST_COMMAS = 20; // in one name; keeps a long list linear
  private static final Pattern RANGE = Pattern.compile("(\\d{1,9})(?:-(\\d{1,9}))?");

  private static final int OUTER = 16; // columns at each end; more than any tool's own come to
  private static final Pattern IDENTIFIER =
      Pattern.compile(
          "(?i:(.*[^a-z])?[fie]?id|id[^a-z].*|index|row|rownames?|unnamed: 0|__index_level_\\d__)|.*[a-z]I[dD]");

  private final List<String> names;
  private final NameIndex positions;

  /** Indexes the names. */
  public Names(List<String> names) {
    this.names = names;
    positions = new NameIndex(names.stream().map(Names::normal).toList());
  }

  /** The same letters may be typed composed or decomposed. */
  private static String normal(String name) {
    String bare = name.strip();
    return StringUtils.isAsciiPrintable(bare)
        ? bare
        : Normalizer.normalize(bare, Normalizer.Form.NFC);
  }

  /** The position of a column that is called exactly this, or -1. */
  public int exact(String name) {
    return positions.find(normal(name));
  }

  /** The items of comma-separated lists; a name that holds commas stays whole. */
  public List<String> items(List<String> lists) {
    List<String> items = new ArrayList<>();
    for (String list : lists) {
      List<String> parts = List.of(list.split(",", -1));
      int from = 0;
      while (from < parts.size()) {
        int to = Math.min(parts.size(), from + MOST_COMMAS);
        while (to > from + 1 && exact(String.join(",", parts.subList(from, to))) < 0) {
          to--;
        }
        items.add(String.join(",", parts.subList(from, to)).strip());
        from = to;
      }
    }
    return items;
  }

  /** The columns that the lists name, in their order. */
  public int[] all(List<String> lists) {
    return items(lists).stream().flatMapToInt(this::matching).distinct().toArray();
  }

  /** The one column that an item names. */
  public int one(String item) {
    int[] found = matching(item).toArray();
    if (found.length > 1) {
      throw new InputException("'%s' matches %d columns, but one is needed.", item, found.length);
    }
    return found[0];
  }

  /** The columns that the lists name and that are there; a number names none. */
  public int[] present(List<String> lists) {
    return items(lists).stream()
        .flatMapToInt(item -> Arrays.stream(called(item)))
        .distinct()
        .toArray();
  }

  /** A note for each item of the lists that is taken for a name with another spelling. */
  public List<String> respelt(List<String> lists) {
    return items(lists).stream()
        .distinct()
        .filter(item -> exact(item) < 0 && !isNumbers(item) && !isPattern(item))
        .flatMap(
            item ->
                Arrays.stream(called(item))
                    .mapToObj(
                        j ->
                            Text.format(
                                "'%s' is taken to mean the column '%s'.", item, names.get(j))))
        .toList();
  }

  /** Whether an item is a pattern, and no column's own name. */
  public boolean isPattern(String item) {
    return exact(item) < 0 && StringUtils.containsAny(item, "*?");
  }

  /** Whether an item can be a column's number, or a range of them. */
  public static boolean isNumbers(String item) {
    return RANGE.matcher(item).matches();
  }

  /** The positions, among so many, that an item names as a number or a range. */
  public static IntStream numbered(String item, int count) {
    Matcher range = RANGE.matcher(item);
    return range.matches()
        ? IntStream.range(
            Math.max(0, Integer.parseInt(range.group(1)) - 1),
            Math.min(count, Integer.parseInt(range.group(range.group(2) == null ? 1 : 2))))
        : IntStream.empty();
  }

  /** Whether a name is like those that identifiers have. */
  public static boolean suggestsIdentifier(String name) {
    return name.equals(Layout.ROW_NAMES) || IDENTIFIER.matcher(name).matches();
  }

  /** The first and the last few of so many positions, where identifiers stand. */
  public static int[] outer(int count) {
    return IntStream.concat(
            IntStream.range(0, Math.min(OUTER, count)),
            IntStream.range(Math.max(OUTER, count - OUTER), count))
        .toArray();
  }

  /**
   * By the name itself, as a pattern, or as the only name that differs in case or spacing alone.
   */
  private int[] called(String item) {
    if (exact(item) >= 0) {
      return new int[] {exact(item)};
    }
    if (isNumbers(item)) {
      return new int[0];
    }
    if (isPattern(item)) {
      return Indices.where(names.size(), j -> FilenameUtils.wildcardMatch(names.get(j), item));
    }
    String wanted = loose(item);
    int[] alike = Indices.where(names.size(), j -> loose(names.get(j)).equals(wanted));
    return alike.length == 1 ? alike : new int[0];
  }

  /** Without a comment's mark, as in PLINK's #FID. */
  private static String loose(String name) {
    String plain =
        StringUtils.isAsciiPrintable(name)
            ? name
            : Normalizer.normalize(name, Normalizer.Form.NFKC);
    return StringUtils.normalizeSpace(StringUtils.stripStart(plain, "#")).toLowerCase(Locale.ROOT);
  }

  private IntStream matching(String item) {
    int[] found = called(item);
    if (found.length > 0) {
      return Arrays.stream(found);
    }
    Matcher range = RANGE.matcher(item);
    if (!range.matches()) {
      throw unknown(item);
    }
    int first = Integer.parseInt(range.group(1));
    int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
    if (first < 1 || last < first || last > names.size()) {
      throw new InputException(
          "There is no column %s; they are numbered 1 to %d.", item, names.size());
    }
    return IntStream.range(first - 1, last);
  }

  private InputException unknown(String item) {
    String wanted = item.toLowerCase(Locale.ROOT);
    int slips = Math.min(3, (wanted.length() + 1) / 3); // one for every three letters
    @SuppressWarnings("deprecation") // its successor is a library of its own
    ToIntFunction<String> distance =
        name -> StringUtils.getLevenshteinDistance(name.toLowerCase(Locale.ROOT), wanted, slips);
    Predicate<String> holds =
        name -> wanted.length() > 2 && name.toLowerCase(Locale.ROOT).contains(wanted);
    String hint =
        names.stream()
            .filter(name -> distance.applyAsInt(name) >= 0)
            .min(Comparator.comparingInt(distance))
            .or(() -> names.stream().filter(holds).findFirst())
            .map(near -> "did you mean '" + near + "'?")
            .orElse("the columns are " + Text.list(names) + ".");
    return new InputException("There is no column '%s'; %s", item, hint);
  }
}
