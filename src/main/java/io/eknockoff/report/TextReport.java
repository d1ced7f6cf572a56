package io.eknockoff.report;

import io.eknockoff.Evidence;
import io.eknockoff.Selection;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Selections as tables for a terminal. */
@Internal
public final class TextReport {
  private static final int RUNNERS_UP = 3;

  private TextReport() {}

  /** Writes each target's finding, its selected features, and the few that came next. */
  public static void write(Writer out, List<Result> results) throws IOException {
    for (int r = 0; r < results.size(); r++) {
      Result result = results.get(r);
      Selection selection = result.selection();
      Evidence evidence = selection.evidence();
      out.write((r == 0 ? "" : "\n") + Text.oneLine(result.headline()) + "\n\n");
      List<List<String>> rows = new ArrayList<>();
      rows.add(Result.HEADINGS);
      result.ranked().stream()
          .limit((long) selection.names().size() + RUNNERS_UP)
          .map(result::cells)
          .forEach(rows::add);
      out.write(rows.size() > 1 ? align(rows) + "\n" : "");
      List<String> covariates = result.covariates();
      if (!covariates.isEmpty()) {
        out.write(Text.oneLine("Adjusted for, and not tested: " + Text.list(covariates)) + ".\n");
      }
      Map<String, String> settings = evidence.provenance();
      out.write(
          Text.format(
              "Method %s, %s, %s rows, seed %s%s.%n",
              settings.get("method"),
              selection.rule().title(),
              settings.get("rows"),
              settings.get("seed"),
              evidence.heldOutFit().isPresent()
                  ? Text.format(
                      "; the model explains %.0f%% of the held-out loss",
                      100 * Math.max(0, evidence.heldOutFit().getAsDouble()))
                  : ""));
    }
  }

  /**
   * Rows under a header, in aligned columns. A column with nothing under its heading is left out.
   */
  public static String align(List<List<String>> rows) {
    List<StringBuilder> lines = rows.stream().map(row -> new StringBuilder()).toList();
    for (int column = 0; column < rows.get(0).size(); column++) {
      int at = column;
      List<String> cells = rows.stream().map(row -> Text.oneLine(row.get(at))).toList();
      int width = cells.stream().mapToInt(String::length).max().orElseThrow();
      if (!cells.stream().skip(1).allMatch(String::isEmpty)) {
        for (int i = 0; i < cells.size(); i++) {
          lines.get(i).append(cells.get(i)).append(" ".repeat(width + 2 - cells.get(i).length()));
        }
      }
    }
    return lines.stream()
        .map(line -> line.toString().stripTrailing() + "\n")
        .collect(Collectors.joining());
  }
}
