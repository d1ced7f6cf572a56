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

  private IntStream matching(String item) {
    if (exact(item) >= 0) {
      return IntStream.of(exact(item));
    }
    Matcher range = RANGE.matcher(item);
    if (range.matches()) {
      int first = Integer.parseInt(range.group(1));
      int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
      if (first < 1 || last < first || last > names.size()) {
        throw new InputException(
            "There is no column %s; they are numbered 1 to %d.", item, names.size());
      }
      return IntStream.range(first - 1, last);
    }
    int[] found = Indices.where(names.size(), j -> FilenameUtils.wildcardMatch(names.get(j), item));
    if (found.length == 0) {
      throw unknown(item);
    }
    return Arrays.stream(found);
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
