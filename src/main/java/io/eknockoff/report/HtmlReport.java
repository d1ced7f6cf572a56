package io.eknockoff.report;

import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.Selection;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.IntPredicate;

/** One self-contained page that explains some selections to a reader who has nothing else. */
@Internal
public final class HtmlReport {
  private static final int MOST_UNSELECTED = 300; // nobody reads on; the CSV has all
  private static final int MOST_ROWS = 5000; // a browser sorts so many at once

  private HtmlReport() {}

  /** Writes the page, which ends with the command that repeats it. */
  public static void write(Writer out, List<Result> results, String command) throws IOException {
    List<String> targets =
        results.stream().map(one -> one.selection().evidence().target()).toList();
    out.write(
        "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'><meta name='viewport' content='width=device-width, initial-scale=1'>"
            + "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">");
    out.write(Html.tag("title", "Features that matter for " + Text.list(targets)));
    out.write("<style>\n" + resource("page.css") + "</style></head><body>\n");
    for (Result result : results) {
      out.write(section(result));
    }
    out.write(Html.tag("h2", "To repeat this") + Html.tag("pre", command));
    out.write("<script>\n" + resource("page.js") + "</script></body></html>\n");
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(HtmlReport.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  private static String section(Result result) {
    Selection selection = result.selection();
    Evidence evidence = selection.evidence();
    StringBuilder page =
        new StringBuilder("<section>")
            .append(Html.tag("h1", "Features that matter for " + evidence.target()))
            .append(result.hasSets() ? SetsSection.of(result) : "")
            .append(Html.tag(result.headlineTag(), result.headline()));
    page.append(
        Html.tag(
            "p class='aside'",
            "A selected feature tells something about the target that all the other columns together do not. That is no proof of a cause, and a feature that is not selected may still matter."
                + " "
                + result.rowsTakenAs()
                + " "
                + evidence.parts().method().guarantee()));
    if (!result.warnings().isEmpty()) {
      page.append("<ul class='warnings'>");
      result.warnings().forEach(warning -> page.append(Html.tag("li", warning)));
      page.append("</ul>");
    }
    page.append(GenomeSection.of(result));
    page.append(environments(result));
    page.append(EffectsSection.of(result.effects()));
    page.append("<div class='charts'>" + Charts.of(result) + "</div>");
    page.append(Html.tag("h2", "The model's held-out fit"));
    OptionalDouble fit = evidence.heldOutFit();
    page.append(
        fit.isEmpty()
            ? Html.tag("p", "This method makes no predictions for held-out rows.")
            : Text.format(
                "<p><meter value='%.3f'></meter> On rows that it had not seen, the model removes %.0f%% of the loss of a constant prediction. A poor fit means few discoveries.</p>",
                fit.getAsDouble(), 100 * Math.max(0, fit.getAsDouble())));
    page.append("<h2>Features</h2>" + table(result) + "<h2>Settings</h2><table>");
    Map<String, String> settings = new LinkedHashMap<>(evidence.provenance());
    settings.put("error rate", selection.rate() + ", by " + selection.rule().title());
    if (!result.covariates().isEmpty()) {
      settings.put("adjusted for", String.join(", ", result.covariates()));
    }
    settings.forEach(
        (name, value) ->
            page.append("<tr>" + Html.tag("th", name) + Html.tag("td", value) + "</tr>"));
    return page.append("</table></section>\n").toString();
  }

  private static String environments(Result result) {
    List<List<String>> rows = result.environmentRows(MOST_UNSELECTED);
    if (rows.isEmpty()) {
      return "";
    }
    StringBuilder page = new StringBuilder(Html.tag("h2", "In each environment"));
    page.append(Html.tag("p class='aside'", result.environmentsHeadline()))
        .append("<div class='scroll'><table><tr>");
    rows.get(0).forEach(heading -> page.append(Html.tag("th", heading)));
    for (List<String> row : rows.subList(1, rows.size())) {
      page.append(result.selection().contains(row.get(0)) ? "</tr><tr class='yes'>" : "</tr><tr>");
      row.forEach(cell -> page.append(Html.tag("td", cell)));
    }
    return page + "</tr></table></div>";
  }

  private static String table(Result result) {
    Selection selection = result.selection();
    List<FeatureEvidence> shown = result.leading(MOST_UNSELECTED, MOST_ROWS);
    IntPredicate used = c -> shown.stream().anyMatch(one -> !result.cells(one).get(c).isEmpty());
    int[] filled = Indices.where(Result.HEADINGS.size(), c -> c < 2 || used.test(c));
    StringBuilder table = new StringBuilder("<div class='scroll'><table><thead><tr>");
    for (int c : filled) {
      table.append("<th>" + Html.tag("button", Result.HEADINGS.get(c)) + "</th>");
    }
    table.append("</tr></thead><tbody>\n");
    for (FeatureEvidence feature : shown) {
      List<String> cells = result.cells(feature);
      table.append(selection.contains(feature.name()) ? "<tr class='yes'>" : "<tr>");
      for (int c : filled) {
        boolean number =
            c >= Result.FIRST_NUMBER && c < Result.NUMBERS_END && !cells.get(c).isEmpty();
        String value = number ? " data-value='" + cells.get(c).replaceFirst(" .*", "") + "'" : "";
        table.append(Html.tag("td" + value, cells.get(c)));
      }
      table.append("</tr>\n");
    }
    long rest =
        selection.evidence().features().size() - result.covariates().size() - (long) shown.size();
    String more =
        " %,d more features, unused by the model or with less evidence, are listed by --format csv.";
    String hint = "Click a heading to sort." + (rest == 0 ? "" : Text.format(more, rest));
    return table + "</tbody></table></div>" + Html.tag("p class='aside'", hint);
  }
}
