package io.eknockoff.report;

import io.eknockoff.FeatureSet;
import io.eknockoff.runtime.Text;
import java.util.List;

/** The part of the page that lists the sets, and draws each as a bar that its members share. */
final class SetsSection {
  private static final int MOST_SETS = 200; // nobody reads on; the CSV has all

  private SetsSection() {}

  static String of(Result result, Origin origin) {
    StringBuilder page = new StringBuilder(Html.tag(result.headlineTag(), result.setsHeadline()));
    List<FeatureSet> sets = result.selection().sets();
    page.append(
        Html.aside(
            "Columns can stand in for each other, so that the data show that one of them matters, but not which. They then form a set, which is false if none of its members matters. Its p-value is the chance of such evidence where nothing matters; 2e-05 means 0.00002."
                + (sets.stream().anyMatch(set -> set.members().size() > 1)
                    ? " A bar shows how the evidence divides among a set's members. The likeliest column or group of columns is first."
                    : "")));
    page.append("<ol class='sets'>");
    for (FeatureSet set : sets.subList(0, Math.min(MOST_SETS, sets.size()))) {
      page.append(
          (set.members().size() > 1 ? "<li class='several'>" : "<li>")
              + Html.tag("span", result.words(set, Integer.MAX_VALUE)));
      set.pValue()
          .ifPresent(
              p -> page.append(Html.tag("span class='aside'", Text.format(" p-value %.2g", p))));
      page.append((set.members().size() > 1 ? bar(set) : "") + "</li>\n");
    }
    page.append("</ol>");
    if (sets.size() > MOST_SETS) {
      page.append(
          Html.aside(
              Text.format(
                  "The other %,d sets are in %s.", sets.size() - MOST_SETS, origin.wholeTable())));
    }
    return page
        + Html.tag("h2", "Each feature on its own")
        + Html.aside(
            "This asks more, and has a bound of its own. Even a set of one column can be missing here, if other columns together nearly reproduce that column.");
  }

  private static String bar(FeatureSet set) {
    List<String> members = set.members();
    List<Double> weights = set.weights();
    StringBuilder bar = new StringBuilder("<div class='bar'>");
    for (int m = 0; m < members.size(); m++) {
      String name = Html.escape(members.get(m));
      bar.append(
          Text.format(
              "<span style='width:%1$.2f%%' title='%2$s: %1$.0f%%'>%2$s</span>",
              100 * weights.get(m), name));
    }
    return bar + "</div>";
  }
}
