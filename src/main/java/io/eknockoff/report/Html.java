package io.eknockoff.report;

import io.eknockoff.runtime.Text;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Keeps users' text as text in a page. */
final class Html {
  /** A cell that sorts by its first number and stays on one line. */
  private static final Pattern NUMBER = Pattern.compile("-?\\d[\\d.e+-]*( to \\S+| [+-])?");

  private static final int FEW = 11; // columns, which fit side by side on a desktop

  private Html() {}

  static String escape(String text) {
    return Text.oneLine(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  /** A paragraph that explains. */
  static String aside(String text) {
    return tag("p class='aside'", text);
  }

  /** A list, or nothing if there are no items. */
  static String list(String style, List<String> items) {
    return items.isEmpty()
        ? ""
        : items.stream()
            .map(item -> tag("li", item))
            .collect(Collectors.joining("", "<ul class='" + style + "'>", "</ul>\n"));
  }

  /**
   * A table whose rows become cards on a narrow screen, so that no number is ever cut.
   *
   * @param rows the headings first
   * @param styles of each row after them
   */
  static String table(List<List<String>> rows, IntFunction<String> styles) {
    List<String> headings = rows.get(0);
    StringBuilder table =
        new StringBuilder(headings.size() <= FEW ? "<table class='few'>" : "<table>")
            .append("<thead><tr>");
    headings.forEach(heading -> table.append("<th>" + tag("button", heading) + "</th>"));
    table.append("</tr></thead><tbody>\n");
    for (int r = 1; r < rows.size(); r++) {
      table.append("<tr class='" + styles.apply(r - 1) + "'>");
      for (int c = 0; c < headings.size(); c++) {
        String cell = rows.get(r).get(c);
        String style = c > 0 && NUMBER.matcher(cell).matches() ? " class='n'" : "";
        table.append(tag("td data-label='" + escape(headings.get(c)) + "'" + style, cell));
      }
      table.append("</tr>\n");
    }
    return table + "</tbody></table>\n";
  }

  /** An element that holds only text. */
  static String tag(String name, String text) {
    return "<" + name + ">" + escape(text) + "</" + name.replaceFirst(" .*", "") + ">";
  }
}
