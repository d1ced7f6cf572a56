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
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.Collectors;

/** One self-contained page that explains some selections to a reader who has nothing else. */
@Internal
public final class HtmlReport {
  private static final int MOST_UNSELECTED = 300;
  private static final int MOST_ROWS = 5000;

  private HtmlReport() {}

  /** Writes the page, which ends with the command that repeats it. */
  public static void write(Writer out, List<Result> results, String command) throws IOException {
    out.write(
        "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'><meta name='viewport' content='width=device-width, initial-scale=1'>"
            + "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">"
            + Html.tag(
                "title",
                "Features that matter for "
                    + Text.list(
                        results.stream()
                            .map(result -> result.selection().evidence().target())
                            .toList()))
            + "<style>\n"
            + resource("page.css")
            + "</style></head><body>\n");
    for (Result result : results) {
      out.write(section(result));
    }
    out.write(
        Html.tag("h2", "To repeat this")
            + Html.tag("pre", command)
            + "<script>\n"
            + resource("page.js")
            + "</script></body></html>\n");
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
            .append(Html.tag("p class='finding'", result.headline()));
    page.append(
        Html.tag(
            "p class='aside'",
            "A selected feature tells something about the target that all the other columns together do not. That is no proof of a cause, and a feature that is not selected may still matter."
                + " Rows are taken to be independent. "
                + evidence.parts().method().guarantee()));
    if (!result.warnings().isEmpty()) {
      page.append(
          result.warnings().stream()
              .map(warning -> Html.tag("li", warning))
              .collect(Collectors.joining("", "<ul class='warnings'>", "</ul>")));
    }
    page.append(Charts.of(result)).append(Html.tag("h2", "The model's held-out fit"));
    OptionalDouble fit = evidence.heldOutFit();
    page.append(
        fit.isEmpty()
            ? Html.tag("p", "This method makes no predictions for held-out rows.")
            : Text.format(
                "<p><meter value='%.3f'></meter> On rows that it had not seen, the model removes %.0f%% of the loss of a constant prediction. A poor fit means few discoveries.</p>",
                fit.getAsDouble(), 100 * Math.max(0, fit.getAsDouble())));
    page.append(Html.tag("h2", "Features"))
        .append(table(result))
        .append(Html.tag("h2", "Settings"))
        .append("<table>");
    Map<String, String> settings = new LinkedHashMap<>(evidence.provenance());
    settings.put("error rate", selection.rate() + ", by " + selection.rule().title());
    if (!result.covariates().isEmpty()) {
      settings.put("adjusted for", String.join(", ", result.covariates()));
    }
    settings.forEach(
        (name, value) ->
            page.append("<tr>")
                .append(Html.tag("th", name))
                .append(Html.tag("td", value))
                .append("</tr>"));
    return page.append("</table></section>\n").toString();
  }

  private static String table(Result result) {
    Selection selection = result.selection();
    List<FeatureEvidence> shown =
        result.ranked().stream()
            .limit(Math.min(MOST_ROWS, selection.names().size() + MOST_UNSELECTED))
            .toList();
    int[] filled =
        Indices.where(
            Result.HEADINGS.size(),
            c ->
                c < 2
                    || shown.stream().anyMatch(feature -> !result.cells(feature).get(c).isEmpty()));
    StringBuilder table = new StringBuilder("<div class='scroll'><table><thead><tr>");
    Arrays.stream(filled)
        .forEach(
            c ->
                table
                    .append("<th>")
                    .append(Html.tag("button", Result.HEADINGS.get(c)))
                    .append("</th>"));
    table.append("</tr></thead><tbody>\n");
    for (FeatureEvidence feature : shown) {
      List<String> cells = result.cells(feature);
      table.append(selection.contains(feature.name()) ? "<tr class='yes'>" : "<tr>");
      for (int c : filled) {
        boolean number = c >= 3 && c < cells.size() - 1 && !cells.get(c).isEmpty();
        table.append(
            Html.tag(
                number ? "td data-value='" + cells.get(c).replaceFirst(" .*", "") + "'" : "td",
                cells.get(c)));
      }
      table.append("</tr>\n");
    }
    long rest =
        selection.evidence().features().size() - result.covariates().size() - (long) shown.size();
    return table
        + "</tbody></table></div>"
        + Html.tag(
            "p class='aside'",
            "Click a heading to sort."
                + (rest == 0
                    ? ""
                    : Text.format(
                        " %,d more features, unused by the model or with less evidence, are listed by --format csv.",
                        rest)));
  }
}
