package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.util.Locale;
import java.util.Set;

/** The usual spellings of a missing value. */
@Internal
public final class Missing {
  private static final Set<String> ALWAYS =
      Set.of("", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "-nan", "null", "#null!", "\\n", "?");

  /** These can also be a category's levels. */
  private static final Set<String> AMONG_NUMBERS =
      Set.of(".", "-", "--", "\u2013", "\u2014", "none", "nil", "missing");

  private Missing() {}

  public static boolean inText(String word) {
    return ALWAYS.contains(word.toLowerCase(Locale.ROOT));
  }

  public static boolean amongNumbers(String word) {
    return inText(word) || AMONG_NUMBERS.contains(word.toLowerCase(Locale.ROOT));
  }
}
