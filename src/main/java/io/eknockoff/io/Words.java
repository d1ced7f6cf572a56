package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The distinct texts of a table. A cell is always a double: text is a NaN whose spare bits number
 * the word, so a table of numbers holds no strings.
 */
@Internal
public final class Words {
  private static final long TAG = 0x7FFC_0000_0000_0000L; // a NaN that no arithmetic gives
  private static final int WORD_BYTES = 120; // a string, with its entries in the map and the list

  private final Map<String, Integer> numbers = new HashMap<>();
  private final List<String> words = new ArrayList<>();

  private long bytes;

  /** About how much memory the texts take. */
  long bytes() {
    return bytes;
  }

  /** The cell that stands for a text. */
  public double cell(String given) {
    // An accent may be stored with its letter or after it.
    String text =
        numbers.containsKey(given) ? given : Normalizer.normalize(given, Normalizer.Form.NFC);
    int number = numbers.computeIfAbsent(text, key -> words.size());
    if (number == words.size()) {
      words.add(text);
      bytes += WORD_BYTES + text.length();
    }
    return Double.longBitsToDouble(TAG | number);
  }

  /** A cell as text. */
  public String text(double cell) {
    long bits = Double.doubleToRawLongBits(cell);
    return (bits & 0xFFFF_FFFF_0000_0000L) == TAG ? words.get((int) bits) : Text.plain(cell);
  }
}
