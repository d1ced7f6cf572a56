package io.eknockoff.runtime;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Numbers and lists as they appear in messages. */
@Internal
public final class Text {
  private static final int LISTED = 8; // names in a message; about one line

  private static final int LONGEST = 120; // characters of one; a protein group's name has thousands

  private Text() {}

  /** Formats in the root locale. */
  @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a dependency of its own
  public static String format(String format, @Nullable Object... values) {
    return String.format(Locale.ROOT, format, values);
  }

  /** The shortest decimal that reads back as the value, without an exponent. */
  public static String plain(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }

  /** The first few names, cut short if they are very long, and a count of the rest. */
  public static String list(List<String> names) {
    List<String> shown =
        names.stream().limit(LISTED).map(name -> StringUtils.abbreviate(name, LONGEST)).toList();
    return list(shown, LISTED)
        + (names.size() > LISTED ? " and " + (names.size() - LISTED) + " more" : "");
  }

  /** So many names at most, and a count of the rest. */
  public static String list(List<String> names, int most) {
    String head = String.join(", ", names.subList(0, Math.min(most, names.size())));
    return names.size() <= most ? head : head + " and " + (names.size() - most) + " more";
  }

  /** A sentence that ends with a list of names; none if there are no names. */
  public static List<String> naming(String opening, Collection<String> names) {
    return names.isEmpty() ? List.of() : List.of(opening + ": " + list(List.copyOf(names)) + ".");
  }

  /** The labels of some constants. */
  public static String labels(Stream<? extends Enum<?>> constants) {
    return list(constants.map(Text::label).toList());
  }

  /** A count with its noun: "1 row", "2 rows". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** A size in MB or GB. */
  public static String bytes(double bytes) {
    return bytes < 1e9 ? format("%.0f MB", bytes / 1e6) : format("%.1f GB", bytes / 1e9);
  }

  /** A constant's name as the command line spells it. */
  public static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The text with spaces for the control characters, which a terminal would obey. */
  public static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\u2028\\u2029]", " ");
  }

  /**
   * A name as one word of a command: as it is if that is safe, and else quoted for a POSIX shell.
   */
  public static String quoted(String word) {
    return word.matches("[\\w./,=:+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
