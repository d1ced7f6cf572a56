package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.Selection;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** One self-contained page that explains some selections to a reader who has nothing else. */
@Internal
public final class HtmlReport {
  private static final int MOST_BY_ENVIRONMENT = 300; // features; nobody reads on

  private static final int MOST_NAMED = 60; // under the headline; the table has the rest

  private HtmlReport() {}

  /** Writes the page, which ends with the command that repeats it. */
  public static void write(Writer out, List<Result> results, Origin origin) throws IOException {
    List<String> targets = results.stream().map(Result::explained).toList();
    out.write(
        "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'><meta name='viewport' content='width=device-width, initial-scale=1'>"
            + "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">");
    out.write(Html.tag("title", "Features that matter for " + Text.list(targets)));
    out.write("<style>\n" + Resources.text("page.css") + "</style></head><body>\n");
    for (Result result : results) {
      Account account = new Account(result);
      Glossary glossary = new Glossary();
      out.write("<section>");
      for (String part :
          List.of(
              findings(result, origin),
              notes(result, origin),
              account.assumptions(),
              FeaturesSection.of(result, origin),
              environments(result),
              GenomeSection.of(result),
              EffectsSection.of(result.effects(), result.legend().particulars().logTarget()),
              Charts.of(result),
              fit(result),
              account.methods(),
              settings(result))) {
        out.write(glossary.after(part) + "\n");
      }
      out.write("</section>\n");
    }
    out.write(Html.tag("h2", "To repeat this") + Html.tag("pre", origin.call()));
    out.write("<script>\n" + Resources.text("page.js") + "</script></body></html>\n");
  }

  /** The answer, or why there is none. */
  private static String findings(Result result, Origin origin) {
    Optional<String> whyEmpty = result.selection().decision().whyEmpty();
    String meaning =
        Text.format(
            "A feature is a column of the table. It is selected if it tells something about the target, %s, that all the other columns together do not; a selected feature that tells nothing more is false.",
            result.explained());
    String cut =
        "A p-value is the chance of such evidence for a feature that tells nothing more, and its cut is the value below which it would have been selected.";
    return Html.tag("h1", "Features that matter for " + result.explained())
        + (result.hasSets() ? SetsSection.of(result, origin) : "")
        + Html.tag(result.headlineTag(), result.headline())
        + whyEmpty.map(why -> Html.tag("p class='why'", why)).orElse(names(result))
        + Html.aside(
            whyEmpty.filter(why -> why.contains("p-value")).isPresent()
                ? meaning + " " + cut
                : meaning);
  }

  private static String notes(Result result, Origin origin) {
    Optional<String> whyEmpty = result.selection().decision().whyEmpty();
    List<String> notes =
        result.warnings().stream()
            .filter(note -> !whyEmpty.equals(Optional.of(note)))
            .map(origin.wording())
            .toList();
    return notes.isEmpty()
        ? ""
        : Html.tag("h2", "Notes on the data") + Html.list("warnings", notes);
  }

  private static String names(Result result) {
    List<String> names =
        result.leading(0, Integer.MAX_VALUE).stream().map(FeatureEvidence::name).toList();
    return names.isEmpty() ? "" : Html.tag("p class='names'", Text.list(names, MOST_NAMED));
  }

  private static String environments(Result result) {
    List<List<String>> rows = result.environmentRows(MOST_BY_ENVIRONMENT);
    return rows.isEmpty()
        ? ""
        : Html.tag("h2", "In each environment")
            + Html.aside(
                "An environment is a part of the rows, such as a site. "
                    + result.environmentsHeadline())
            + Html.table(
                rows, r -> result.selection().contains(rows.get(r + 1).get(0)) ? "yes" : "");
  }

  private static String fit(Result result) {
    OptionalDouble fit = result.selection().evidence().heldOutFit();
    String words =
        "<p><meter value='%.3f'></meter> On rows that it had not seen, the model removes %.0f%% of the error of a prediction that uses no feature%s. A poor fit means few findings.</p>";
    return fit.isEmpty()
        ? ""
        : Html.tag("h2", "How well the model predicts")
            + Text.format(
                words,
                fit.getAsDouble(),
                100 * Math.max(0, fit.getAsDouble()),
                result.setting("held-out fit").isEmpty()
                    ? ""
                    : ", once the noise that rows share is taken out of both");
  }

  private static String settings(Result result) {
    Selection selection = result.selection();
    Map<String, String> settings = new LinkedHashMap<>(selection.evidence().provenance());
    settings.put("error rate", selection.rate() + ", by " + selection.rule().title());
    if (!result.covariates().isEmpty()) {
      settings.put("adjusted for", String.join(", ", result.covariates()));
    }
    StringBuilder page = new StringBuilder("<h2>Settings</h2><dl class='settings'>");
    settings.forEach(
        (name, value) ->
            page.append(
                Html.tag("dt", name)
                    + "<dd>"
                    + Html.escape(value)
                    + " "
                    + Html.tag("span class='aside'", Resources.words("setting." + name))
                    + "</dd>"));
    return page + "</dl>";
  }
}
