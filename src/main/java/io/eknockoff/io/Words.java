package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Vectors;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The distinct texts of a table. A cell is always a double: text is a NaN whose spare bits number
 * the word, so a table of numbers holds no strings. A word such as 007 also has a value.
 */
@Internal
public final class Words {
  private static final long TAG = 0x7FFC_0000_0000_0000L; // a NaN that no arithmetic gives
  private static final int WORD_BYTES = 120; // a string, with its entries in the map and the list

  private final Map<String, Integer> numbers = new HashMap<>();
  private final List<String> words = new ArrayList<>();
  private final BitSet numerals = new BitSet();
  private double[] values = {};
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
    return at(number);
  }

  /** The same for a text that can be read as a number; for another, the value is NaN. */
  public double cell(String text, double value) {
    double cell = cell(text);
    int number = index(cell);
    if (!Double.isNaN(value)) {
      values = number < values.length ? values : Arrays.copyOf(values, 2 * number + 1);
      values[number] = value;
      numerals.set(number);
    }
    return cell;
  }

  /** A cell of another table as one of this. */
  public double adopt(Words other, double cell) {
    return index(cell) < 0 ? cell : cell(other.text(cell), other.value(cell));
  }

  /** A cell's number, if it is one or spells one; else the cell. */
  public double value(double cell) {
    int number = index(cell);
    return number >= 0 && numerals.get(number) ? values[number] : cell;
  }

  /** Replaces each cell by that. */
  double[] values(double[] cells) {
    if (!numerals.isEmpty() && Double.isNaN(Vectors.dot(cells, cells))) {
      Arrays.setAll(cells, i -> value(cells[i]));
    }
    return cells;
  }

  /** A cell as text; a plain NaN is an empty one. */
  public String text(double cell) {
    int number = index(cell);
    return number >= 0 ? words.get(number) : Double.isNaN(cell) ? "" : Text.plain(cell);
  }

  /** The number of a cell's word, or -1. */
  static int index(double cell) {
    long bits = Double.doubleToRawLongBits(cell);
    return (bits & 0xFFFF_FFFF_0000_0000L) == TAG ? (int) bits : -1;
  }

  /** The cell of the word with this number. */
  static double at(int number) {
    return Double.longBitsToDouble(TAG | number);
  }
}
