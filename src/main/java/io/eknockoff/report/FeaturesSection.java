package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.Selection;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The page's table of features, after the meaning of each of its columns. */
final class FeaturesSection {
  private static final int MOST_UNSELECTED = 300; // nobody reads on; the CSV has all
  private static final int MOST_ROWS = 5000; // a browser sorts so many at once
  private static final int MOST_OPEN = 100; // rows that show before a click
  private static final int RUNNERS_UP = 5; // unselected ones among them, for comparison

  private static final int SHORT = 20; // rows of a table that shows whole

  private FeaturesSection() {}

  static String of(Result result, Origin origin) {
    Selection selection = result.selection();
    List<FeatureEvidence> listed = result.leading(MOST_UNSELECTED, MOST_ROWS);
    if (listed.isEmpty()) {
      return "";
    }
    List<List<String>> cells =
        listed.stream().map(feature -> withArrow(result.cells(feature))).toList();
    int[] filled =
        Indices.where(
            Result.HEADINGS.size(), c -> cells.stream().anyMatch(row -> !row.get(c).isEmpty()));
    List<List<String>> rows =
        Stream.concat(Stream.of(Result.HEADINGS), cells.stream())
            .map(row -> Indices.take(row, filled))
            .toList();
    int selected = selection.names().size();
    int open =
        listed.size() <= SHORT
            ? listed.size()
            : Math.min(listed.size(), Math.min(MOST_OPEN, selected + RUNNERS_UP));
    StringBuilder page =
        new StringBuilder(Html.tag("h2", "The evidence for each feature") + "<dl>");
    for (String heading : rows.get(0)) {
      page.append(Html.tag("dt", heading) + Html.tag("dd", meaning(heading, result)));
    }
    page.append("</dl><div class='features'>")
        .append(Html.tag("p class='count'", count(selected, open)))
        .append(Html.table(rows, r -> (r < selected ? "yes" : "") + (r < open ? "" : " more")));
    if (open < listed.size()) {
      page.append(Html.tag("button class='all'", Text.format("Show all %,d rows", listed.size())));
    }
    long rest = result.candidates() - listed.size();
    String more = " Left out: %s that the model did not use, or with less evidence. All are in %s.";
    return page
        + "</div>"
        + Html.aside(
            "Click a heading to sort."
                + (rest == 0
                    ? ""
                    : Text.format(more, Text.count(rest, "feature"), origin.wholeTable())));
  }

  /** A lone minus would read as an empty cell. */
  private static List<String> withArrow(List<String> cells) {
    List<String> marked = new ArrayList<>(cells);
    int effect = Result.HEADINGS.indexOf("effect");
    marked.set(
        effect, cells.get(effect).replaceFirst("^\\+", "\u25B2").replaceFirst("^-", "\u25BC"));
    return marked;
  }

  private static String count(int selected, int open) {
    String next = open == selected ? "." : Text.format(", and the next %d.", open - selected);
    return selected == 0
        ? Text.format(
            "None is selected. The nearest %s:", open == 1 ? "feature" : open + " features")
        : open < selected
            ? Text.format("The first %d of the %,d selected features.", open, selected)
            : (selected == 1 ? "The selected feature" : "All " + selected + " selected features")
                + next;
  }

  private static String meaning(String heading, Result result) {
    Selection selection = result.selection();
    return switch (heading) {
      case "feature" -> "a column of the table, or a group of columns that is tested as one.";
      case "selected" ->
          "whether it adds something to all the other columns, within the bound above.";
      case "effect" -> effect(result);
      case "statistic" -> Resources.words("statistic." + result.setting("method"));
      case "p-value" ->
          "the chance of evidence at least so strong, if the feature added nothing to the others. 2e-05 means 0.00002.";
      case "adjusted" ->
          Text.format(
              "the p-value corrected for the number of features tested. Those at or below %s are selected.",
              Text.plain(selection.rate().level()));
      case "loss increase" ->
          "how much worse the prediction of a row gets when the feature is replaced by a stand-in that keeps its ties to the other columns. The loss is "
              + loss(result)
              + ".";
      case "95% interval" ->
          "the range of likely values of that increase. It is not corrected for the number of features, so it can exclude 0 for a feature that is not selected.";
      case "found in" ->
          "for a feature with missing values: whether the values tell about the target, or the fact that one is missing.";
      case "members" -> "the columns of a group. If it is selected, at least one of them matters.";
      default -> "what the file says of the feature.";
    };
  }

  private static String effect(Result result) {
    List<String> classes = result.legend().classes();
    String rises =
        Text.format(
            Resources.words("rises." + result.kind()),
            classes.isEmpty() ? result.explained() : classes.get(classes.size() - 1));
    return "\u25B2 if "
        + rises
        + " where the feature is larger and the others are the same, and \u25BC for the opposite. It is blank unless a straight trend is clearly most of the effect."
        + (result.legend().pairs().isEmpty()
            ? ""
            : " For a category of two levels, the level that is named is compared with the other.");
  }

  /** What the loss is, with its unit. */
  static String loss(Result result) {
    return !result.kind().equals("regression")
        ? "the negative log-likelihood, in natural logarithms"
        : result.setting("method").equals("sign")
            ? "the absolute error, in the units of " + result.explained()
            : "the squared error, in the squared units of " + result.explained();
  }
}
