package io.eknockoff.io.text;

import io.eknockoff.io.Limits;
import io.eknockoff.runtime.InputException;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Finds what separates a file's cells: the candidate that gives the most lines the same number of
 * them.
 */
final class Delimiters {
  /** In order of preference. A comma may be a decimal mark, and a space part of a name. */
  private static final List<Character> CANDIDATES = List.of('\t', ';', ',', '|', ' ');

  private static final int ENOUGH_LINES = 60; // so that a title cannot outvote the table
  private static final int FEWEST_LINES = 6; // of a wide table, whose lines are long
  private static final int ENOUGH_CHARACTERS = 1 << 16; // beyond which it is wide

  private Delimiters() {}

  /** Reads the start of a text, which is enough to judge from. */
  static String sample(Reader text, String source) throws IOException {
    StringBuilder sample = new StringBuilder();
    char[] buffer = new char[1 << 13];
    long lines = 0;
    long length = 0;
    while (lines < (sample.length() < ENOUGH_CHARACTERS ? ENOUGH_LINES : FEWEST_LINES)
        && (length > 0 || sample.length() < Limits.LINE_CHARACTERS)) {
      int count = text.read(buffer);
      if (count < 0) {
        break;
      }
      for (int i = 0; i < count; i++) {
        if (buffer[i] == 0) {
          throw new InputException("%s holds binary data, not a table of text.", source);
        }
        boolean end = buffer[i] == '\n' || buffer[i] == '\r';
        lines += end && length > 0 ? 1 : 0;
        length = end ? 0 : length + 1;
      }
      Limits.checkLine(source, length);
      sample.append(buffer, 0, count);
    }
    return sample.toString();
  }

  static char detect(String sample) {
    List<String> lines =
        sample.lines().filter(line -> !line.isBlank()).limit(ENOUGH_LINES).toList();
    char best = ',';
    long most = 0;
    for (char candidate : CANDIDATES) {
      // The last line may be cut short.
      Map<Integer, Long> widths =
          lines.stream()
              .limit(Math.max(2, lines.size() - 1))
              .map(line -> width(line, candidate))
              .filter(width -> width > 1)
              .collect(Collectors.groupingBy(width -> width, Collectors.counting()));
      // A tab is hardly ever part of a cell, and lines often lose those at their end.
      long agreeing =
          widths.values().stream().reduce(0L, candidate == '\t' ? Long::sum : Long::max);
      // Words split by spaces agree by chance, so spaces must win clearly.
      boolean header =
          candidate == ' ' && most > 0 && agreeing == most + 1 && width(lines.get(0), best) > 1;
      if (agreeing > most && !header) {
        best = candidate;
        most = agreeing;
      }
    }
    return best;
  }

  private static int width(String line, char delimiter) {
    String text = delimiter == ' ' ? line.strip() : line;
    int width = 1;
    boolean quoted = false;
    for (int i = 0; i < text.length(); i++) {
      quoted ^= text.charAt(i) == '"';
      width +=
          !quoted && text.charAt(i) == delimiter && (delimiter != ' ' || text.charAt(i - 1) != ' ')
              ? 1
              : 0;
    }
    return width;
  }
}
