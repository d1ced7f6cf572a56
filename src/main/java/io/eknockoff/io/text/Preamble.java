package io.eknockoff.io.text;

import io.eknockoff.io.Layout;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Lines;
import io.eknockoff.io.Margins;
import io.eknockoff.io.Numbers;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.io.input.SequenceReader;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * The lines before a table that are skipped, blank, or start as comments do. They are kept from the
 * parser, since a comment's quotes and separators follow no rule.
 */
final class Preamble {
  private static final int MOST_LINES = 10_000; // beyond them, it is the rows that start so
  private static final int SAMPLED = 6; // lines of the table, to tell whether the first is a header

  /** A GCT file's version; its next line counts the rows, the columns and their descriptions. */
  private static final Pattern GCT = Pattern.compile("#1\\.[23][\\s,;]*");

  private static final Pattern GCT_SIZES =
      Pattern.compile("\\d+[\\s,;]+\\d+(?:[\\s,;]+(\\d{1,4})[\\s,;]+(\\d{1,4}))?[\\s,;]*");

  private final List<String> lines = new ArrayList<>();
  private final int skipped;
  private final Reader rest;

  Preamble(Reader text, String source, int skip) throws IOException {
    Lines all = new Lines(text, source);
    boolean more = all.advance();
    while (more && all.number() <= skip) {
      more = all.advance();
    }
    skipped = (int) all.number() - 1;
    long characters = 0;
    while (more
        && lines.size() < MOST_LINES
        && characters < Limits.LINE_CHARACTERS
        && belongs(all.line())) {
      lines.add(all.line());
      characters += all.to() - all.from();
      more = all.advance();
    }
    if (more && !belongs(all.line())) {
      rest = all.rest();
    } else {
      String read = lines.stream().map(line -> line + "\n").collect(Collectors.joining());
      rest = new SequenceReader(new StringReader(read), all.rest());
      lines.clear();
    }
  }

  private boolean belongs(String line) {
    return line.isBlank()
        || Margins.isComment(StringUtils.left(StringUtils.stripStart(line, "\" "), 1))
        || (lines.size() == 1 && sizes(line).isPresent());
  }

  private Optional<Matcher> sizes(String line) {
    return Optional.of(GCT_SIZES.matcher(line))
        .filter(sizes -> GCT.matcher(lines.get(0)).matches() && sizes.matches());
  }

  /** The text after it. */
  Reader rest() {
    return rest;
  }

  /**
   * Passes its lines on, given the start of the table. One with a cell for each column describes
   * them, or is the header, as in "#FID IID height".
   *
   * @return what the parser is to read in its place, which keeps the lines' numbers
   */
  String passTo(Margins margins, String table, char delimiter) {
    if (lines.isEmpty()) {
      return "\n".repeat(skipped);
    }
    List<List<String>> start =
        table
            .lines()
            .filter(line -> !line.isBlank())
            .limit(SAMPLED)
            .map(line -> cells(line, delimiter))
            .toList();
    int width = start.isEmpty() ? 0 : start.get(0).size();
    Map<Integer, List<String>> wide = new TreeMap<>();
    int last = -1;
    for (int i = 0; i < lines.size(); i++) {
      List<String> cells = cells(lines.get(i), delimiter);
      long filled = cells.stream().filter(cell -> !cell.isEmpty()).count();
      if (width > 1 && (cells.size() == width || cells.size() == width - 1) && 2 * filled > width) {
        wide.put(i, cells);
      }
      last = filled > 0 ? i : last;
    }
    Optional<Matcher> gct = lines.size() > 1 ? sizes(lines.get(1)) : Optional.empty();
    gct.ifPresent(
        sizes ->
            margins.announce(
                NumberUtils.toInt(sizes.group(1), 1), NumberUtils.toInt(sizes.group(2))));
    boolean heads =
        wide.containsKey(last) && gct.isEmpty() && !startsWithHeader(start, wide.size());
    for (int i = 0; i < (heads ? last : lines.size()); i++) {
      if (!lines.get(i).isBlank()) {
        margins.comment(skipped + i + 1L);
        margins.above(wide.getOrDefault(i, List.of()));
      }
    }
    return heads
        ? "\n".repeat(skipped + last) + lines.get(last) + "\n".repeat(lines.size() - last)
        : "\n".repeat(skipped + lines.size());
  }

  private static boolean startsWithHeader(List<List<String>> start, int wideComments) {
    return start.get(0).stream().skip(1).allMatch(Layout::isWord)
        && (wideComments > 1
            || start.stream()
                .skip(1)
                .flatMap(line -> line.stream().skip(1))
                .anyMatch(Numbers::isNumber));
  }

  /** A line's cells, whatever its quotes. */
  private static List<String> cells(String line, char delimiter) {
    List<String> cells = new ArrayList<>();
    boolean quoted = false;
    int from = 0;
    for (int at = 0; at <= line.length(); at++) {
      if (at == line.length() || (line.charAt(at) == delimiter && !quoted)) {
        if (delimiter != ' ' || at > from) {
          cells.add(StringUtils.unwrap(line.substring(from, at).strip(), '"'));
        }
        from = at + 1;
      } else {
        quoted ^= line.charAt(at) == '"';
      }
    }
    return cells;
  }
}
