package io.eknockoff.report;

import io.eknockoff.Selection;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.prepare.Particulars;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An analysis in prose: what its bound rests on, and a paragraph for a paper's methods. */
record Account(Result result) {
  private Selection selection() {
    return result.selection();
  }

  String assumptions() {
    Selection selection = selection();
    List<String> items = new ArrayList<>();
    items.add(
        "The bound is on "
            + rate()
            + (selection.rate().kind() == ErrorRate.Kind.FDR
                ? ", which is a mean over repeated studies; this one list may be better or worse."
                : ".")
            + " Its level, and the settings, must have been chosen before seeing the result.");
    items.add(Text.format("The rows are taken to be %s, and to come from one population.", rows()));
    items.add(guarantee());
    String needs = Resources.words("needs." + result.kind());
    if (!needs.isEmpty()) {
      items.add(needs);
    }
    items.add(
        Text.format(
            "The rule that draws the line, %s, %s.",
            selection.rule().title(), Resources.words("assumes." + Text.label(selection.rule()))));
    if (result.hasSets()) {
      items.add("For the sets, the bound was checked in simulations and is not proved.");
    }
    items.add(
        "A finding is no proof of a cause: it may stand in for something that the table lacks. A feature that is not found may still matter.");
    return Html.tag("h2", "What the bound rests on") + Html.list("assumptions", items);
  }

  private String guarantee() {
    boolean estimated =
        !result.setting("sampler").isEmpty()
            && result.setting("covariance").isEmpty()
            && result.setting("knockoff matrix").isEmpty();
    return selection().evidence().parts().method().guarantee()
        + (estimated ? " Here the features' distribution was estimated." : "");
  }

  private boolean isNoted(String words) {
    return selection().warnings().stream().anyMatch(note -> note.contains(words));
  }

  private String rate() {
    ErrorRate rate = selection().rate();
    return switch (rate.kind()) {
      case FDR -> "the false discovery rate (FDR)";
      case FDP -> "the false discovery proportion (FDP)";
      case K_FWER ->
          rate.tolerance() == 1
              ? "the familywise error rate (1-FWER)"
              : Text.format("the generalised familywise error rate (%.0f-FWER)", rate.tolerance());
    };
  }

  private String rows() {
    List<String> ties = new ArrayList<>();
    Stream.of("clusters", "time", "kinship")
        .filter(part -> !result.setting(part).isEmpty())
        .forEach(part -> ties.add(part.equals("time") ? "order in time" : part));
    return ties.isEmpty()
        ? "independent"
        : "independent but for their " + String.join(" and ", ties);
  }

  String methods() {
    String scheme = result.setting("scheme");
    String test =
        "test."
            + result.setting("method")
            + (scheme.equals("all-rows")
                ? result.setting("model").equals("flexible") ? ".flexible" : ".straight"
                : "");
    String rule = "rule." + Text.label(selection().rule());
    List<String> cited = new ArrayList<>(List.of(test, rule));
    List<String> sentences = new ArrayList<>(List.of(opening(), Resources.words(test)));
    if (!result.setting("environments").isEmpty()) {
      cited.add("design.environments");
      sentences.add(
          Text.format(Resources.words("design.environments"), result.setting("environments")));
    }
    int family = selection().decision().adjusted().size();
    if (selection().rule().usesPValues()
        && family < result.candidates()
        && result.setting("environments").isEmpty()) {
      sentences.add(
          Text.format(
              "Only the %s that the model used were tested and corrected for%s.",
              Text.count(family, "feature"),
              scheme.equals("all-rows")
                  ? ", with p-values that are conditional on that choice"
                  : ""));
    }
    sentences.addAll(data());
    sentences.add(
        selection().doubts().isEmpty()
            ? Text.format(
                "We controlled %s by %s, so that %s.",
                rate(), Resources.words(rule), selection().rate().promise())
            : Text.format(
                "We applied %s, with the nominal bound %s.",
                Resources.words(rule), selection().rate()));
    if (result.hasSets()) {
      sentences.add(
          "Where correlated columns could not be told apart, we report sets of which at least one member matters. They were made "
              + result.setting("sets")
              + " at the same nominal error rate, which is supported by simulations and not proved.");
    }
    sentences.add(guarantee());
    if (!selection().doubts().isEmpty()) {
      sentences.add(
          "The program's checks put the bound in doubt, because "
              + String.join(", and because ", selection().doubts())
              + ".");
    }
    List<String> sources =
        cited.stream()
            .flatMap(key -> Stream.of(Resources.words("source." + key).split(" \\| ")))
            .distinct()
            .sorted()
            .toList();
    return Html.tag("h2", "For a paper's methods")
        + Html.tag("p class='methods'", String.join(" ", sentences))
        + Html.list("aside", sources);
  }

  private String opening() {
    Stream<String> options =
        Stream.of("method", "learner", "scheme", "sampler", "number of repeats", "seed")
            .filter(
                key ->
                    !result.setting(key).isEmpty()
                        && !(key.equals("learner") && isNoted("the Lasso was tested")))
            .map(key -> key + " " + result.setting(key));
    return Text.format(
        "We used eknockoff %s (%s) to select, among %s in %s rows, those that matter for %s, which was modelled as %s.",
        result.setting("version"),
        String.join(", ", options.toList()),
        Text.count(result.candidates(), "feature"),
        result.setting("rows"),
        result.explained(),
        Resources.words(
            "model." + result.kind() + (result.legend().classes().size() > 2 ? ".several" : "")));
  }

  /** Adds the sentence on one part of the design, if a column was named for it. */
  private void design(String part, @Nullable String column, List<String> sentences) {
    if (column != null) {
      sentences.add(Text.format(Resources.words("design." + part), column, result.setting(part)));
    }
  }

  /** What was done about the covariates, the rows and the gaps. */
  private List<String> data() {
    List<String> sentences = new ArrayList<>();
    if (!result.covariates().isEmpty()) {
      sentences.add(
          "Every model was adjusted for "
              + Text.list(result.covariates(), Integer.MAX_VALUE)
              + ".");
    }
    if (selection().evidence().features().stream().anyMatch(Result::isGroup)) {
      sentences.add("A group of columns that was tested as one counts as one feature.");
    }
    Particulars given = result.legend().particulars();
    if (given.dropped() > 0) {
      sentences.add(
          Text.format(
              "A further %s could not be used, for lack of a needed value.",
              Text.count(given.dropped(), "row")));
    }
    design("events", given.rows().event(), sentences);
    design("exposure", given.rows().exposure(), sentences);
    design("clusters", given.rows().cluster(), sentences);
    design("time", given.rows().time(), sentences);
    design("kinship", given.rows().kinship(), sentences);
    design("weights", given.rows().weights(), sentences);
    if (!result.setting("time effects").isEmpty()) {
      sentences.add(Resources.words("design.time effects"));
    }
    sentences.add(
        "The rows were taken to be "
            + rows()
            + (isNoted("not independent") ? ", although their residuals suggest otherwise." : "."));
    if (isNoted("has seasons")) {
      sentences.add("Seasonal waves were adjusted for.");
    }
    if (isNoted("cut back")) {
      sentences.add("Extreme residuals or feature values were truncated before testing.");
    }
    if (result.legend().filled()) {
      boolean tested =
          selection().evidence().features().stream().anyMatch(one -> one.gapsPValue().isPresent());
      sentences.add(
          "Missing values were imputed once from the other features, without the target"
              + (tested
                  ? ", and whether a value was missing was tested as part of its feature."
                  : "."));
    }
    return sentences;
  }
}
