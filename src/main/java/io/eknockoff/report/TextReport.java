package io.eknockoff.report;

import io.eknockoff.Selection;
import io.eknockoff.learner.flexible.Contenders;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Selections as tables for a terminal. */
final class TextReport {
  private static final int RUNNERS_UP = 3; // enough to show how near the cut the rest came

  private static final int MEMBERS = 12; // about two lines; the other formats list them all

  private static final int ELSEWHERE =
      20; // features that matter only in some environments; a screen

  private TextReport() {}

  /** Writes each target's finding, its selected features, and the few that came next. */
  static void write(Writer out, List<Result> results) throws IOException {
    out.write(results.stream().map(TextReport::of).collect(Collectors.joining("\n")));
  }

  static String of(Result result) {
    Selection selection = result.selection();
    List<List<String>> rows = new ArrayList<>(List.of(Result.HEADINGS));
    result
        .leading(RUNNERS_UP, Integer.MAX_VALUE)
        .forEach(feature -> rows.add(result.cells(feature)));
    String text = "";
    if (result.hasSets()) {
      text += Text.oneLine(result.setsHeadline()) + "\n\n" + align(result.setRows(MEMBERS)) + "\n";
      text += "Each on its own, given all other columns: ";
    }
    text += Text.oneLine(result.headline()) + "\n\n" + (rows.size() > 1 ? align(rows) + "\n" : "");
    List<List<String>> each = result.environmentRows(selection.sets().size() + ELSEWHERE);
    if (!each.isEmpty()) {
      text += Text.oneLine(result.environmentsHeadline()) + "\n\n" + align(each) + "\n";
    }
    for (String note : Text.naming("Adjusted for, and not tested", result.covariates())) {
      text += Text.oneLine(note) + "\n";
    }
    Map<String, String> used = selection.evidence().provenance();
    if (used.containsKey("effects")) {
      text += "An effect is the sign of the " + used.get("effects") + ".\n";
    }
    if (result.legend().classes().size() == 2 && rows.size() > 1) {
      text +=
          Text.oneLine(
                  "An effect is + where " + result.legend().classes().get(1) + " becomes likelier.")
              + "\n";
    }
    for (String part : List.of("clusters", "time", "kinship", "weights")) {
      text +=
          used.containsKey(part)
              ? StringUtils.capitalize(part) + ": " + used.get(part) + ".\n"
              : "";
    }
    text += "Method " + used.get("method") + ", " + selection.rule().title();
    text += ", " + used.get("rows") + " rows, seed " + used.get("seed");
    String model =
        Optional.ofNullable(used.get(Contenders.MODEL)).map(kind -> kind + " ").orElse("");
    for (double fit : selection.evidence().heldOutFit().stream().toArray()) {
      text +=
          Text.format(
              "; the %smodel explains %.0f%% of the held-out loss", model, 100 * Math.max(0, fit));
    }
    return text + (used.containsKey("held-out fit") ? " " + used.get("held-out fit") : "") + ".\n";
  }

  /** Rows under a header, in aligned columns. An empty column is left out. */
  static String align(List<List<String>> rows) {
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
