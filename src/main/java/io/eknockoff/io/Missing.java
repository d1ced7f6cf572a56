package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** The usual spellings of a missing value. */
@Internal
public final class Missing {
  private static final Set<String> ALWAYS =
      Set.of(
          "", "na", "n/a", "#n/a", "#n/d", "#nv", "<na>", "n.a.", "nan", "-nan", "null", "\\n",
          "?");

  /** A spreadsheet's errors, in any language: #DIV/0!, #NAME?, #WERT!. */
  private static final Pattern ERROR =
      Pattern.compile("#[\\p{L}\u00A1\u00BF][\\p{L}/0_]{1,12}[!?]");

  /** These can also be a category's levels. */
  private static final Set<String> AMONG_NUMBERS =
      Set.of(".", "-", "--", "\u2013", "\u2014", "none", "nil", "missing");

  /** What instruments write for a value that they cannot measure, and the logarithm of 0. */
  private static final Pattern BEYOND_LIMIT =
      Pattern.compile(
          "(?i)([<>]=?|[\u2264\u2265])\\h*([-+]?[\\d.,]+(e[-+]?\\d+)?|[a-z]{2,4})|[lu]?lo[dq]|alq|blo?[dq]|bdl|bql|n\\.?d\\.?|not detected|undetected|undetermined|filtered|below (lo[dq]|detection.*)|-inf(inity)?");

  private Missing() {}

  /** Whether a word means missing in any column. */
  public static boolean inText(String word) {
    return ALWAYS.contains(word.toLowerCase(Locale.ROOT))
        || (word.startsWith("#") && ERROR.matcher(word).matches());
  }

  /** Whether it does in a column of numbers. */
  public static boolean amongNumbers(String word) {
    return inText(word) || AMONG_NUMBERS.contains(word.toLowerCase(Locale.ROOT));
  }

  /** Whether a word stands for a value beyond a detection limit. */
  public static boolean isBeyondLimit(String word) {
    return BEYOND_LIMIT.matcher(word).matches();
  }

  /** Whether a word says something, and does not just stand for a value that is lacking. */
  public static boolean isText(String word) {
    return !amongNumbers(word) && !isBeyondLimit(word);
  }
}
