package io.eknockoff.report;

import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.Selection;
import io.eknockoff.data.Unit;
import io.eknockoff.io.Descriptions;
import io.eknockoff.io.Loci;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** A selection, with what its file says and how that was read, and any curves for a page. */
@Internal
public record Result(
    Selection selection,
    List<String> notes,
    List<Effect> effects,
    Optional<Loci> loci,
    Descriptions descriptions,
    Legend legend) {
  static final List<String> HEADINGS =
      List.of(
          "feature,selected,effect,statistic,p-value,adjusted,loss increase,95% interval,found in,members,description"
              .split(","));

  /** A result without curves. */
  public Result(Selection selection, List<String> notes) {
    this(selection, notes, List.of(), Optional.empty(), Descriptions.NONE, Legend.NONE);
  }

  /** The promise, or in its place why it is in doubt. */
  private String bound(String promise) {
    List<String> doubts = selection.doubts();
    return doubts.isEmpty()
        ? promise
        : Text.format(
            "the bound %s is in doubt, because %s",
            selection.rate(), String.join(", and because ", doubts));
  }

  /** The notes, then the selection's warnings, then the findings that rest on gaps. */
  public List<String> warnings() {
    List<String> byGaps =
        selection.sets().stream()
            .filter(set -> foundIn(set).filter(part -> part != FoundIn.VALUES).isPresent())
            .map(
                set ->
                    set
                        + (foundIn(set).orElseThrow() == FoundIn.BOTH
                            ? " (and its values too)"
                            : ""))
            .toList();
    return Stream.of(
            notes,
            selection.warnings(),
            Text.naming("Whether the value is missing is what tells about the target in", byGaps))
        .flatMap(List::stream)
        .toList();
  }

  /** What was found of a set's lead, if that has gaps. */
  Optional<FoundIn> foundIn(FeatureSet set) {
    return FoundIn.of(set, selection);
  }

  /** The same for a feature, if it is selected. */
  Optional<FoundIn> foundIn(FeatureEvidence feature) {
    return FoundIn.of(feature, selection).filter(part -> selection.contains(feature.name()));
  }

  /** A few words on a feature from its file; for a group, on its first member. */
  String about(String feature) {
    return FeatureWords.of(descriptions, feature);
  }

  /** Whether the sets say more than the selected features do, so that both lists need showing. */
  boolean hasSets() {
    return selection.sets().size() > selection.names().size();
  }

  /** The sets and their guarantee, in a sentence. */
  String setsHeadline() {
    return Text.format(
        "%s found for %s, each meant to hold a column that matters; %s.",
        Text.count(selection.sets().size(), "set"),
        explained(),
        bound(selection.rate().promise("sets")));
  }

  /** A set in plain words, with so many of its members at most. */
  String words(FeatureSet set, int most) {
    List<String> members = set.members();
    String about = about(set.lead());
    return (members.size() == 1 ? set.lead() : "at least one of " + Text.list(members, most))
        + (about.isEmpty()
            ? ""
            : " (" + (members.size() == 1 ? "" : set.lead() + ": ") + about + ")")
        + foundIn(set)
            .filter(part -> part != FoundIn.VALUES)
            .map(part -> ", by " + part.words())
            .orElse("");
  }

  /** The sets under their headings. */
  List<List<String>> setRows(int most) {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("set", "p-value", "finding")));
    for (FeatureSet set : selection.sets()) {
      rows.add(List.of(Integer.toString(rows.size()), brief(set.pValue()), words(set, most)));
    }
    return rows;
  }

  /** The target as it was explained. */
  String explained() {
    String name = selection.evidence().target();
    return legend.particulars().logTarget() ? "the logarithm of " + name : name;
  }

  /** A setting; empty if the analysis has none of that name. */
  String setting(String name) {
    return selection.evidence().provenance().getOrDefault(name, "");
  }

  /** The kind of target, in one word. */
  String kind() {
    return StringUtils.substringBefore(setting("task"), " ");
  }

  /** The features that were not adjusted for. */
  long candidates() {
    return selection.evidence().features().size() - (long) covariates().size();
  }

  /**
   * Under their headings, some features' p-values and signs in each environment; none without any.
   */
  List<List<String>> environmentRows(int most) {
    List<FeatureEvidence> features = byEnvironment(most);
    Map<String, Evidence> each = selection.evidence().environments();
    List<List<String>> rows = new ArrayList<>();
    if (!each.isEmpty() && !features.isEmpty()) {
      rows.add(Stream.concat(Stream.of("feature"), each.keySet().stream()).toList());
      for (FeatureEvidence feature : features) {
        Stream<String> cells =
            each.values().stream()
                .map(one -> one.feature(feature.name()))
                .map(
                    own ->
                        own.role() == FeatureEvidence.Role.TESTED
                            ? (brief(own.pValue()) + " " + sign(own)).strip()
                            : "unused");
        rows.add(Stream.concat(Stream.of(feature.name()), cells).toList());
      }
    }
    return rows;
  }

  /** The features to show by environment: the selected, then those that one environment selects. */
  private List<FeatureEvidence> byEnvironment(int most) {
    Set<String> somewhere = new HashSet<>(selection.names());
    selection.sets().forEach(set -> somewhere.add(set.features().get(0).name()));
    selection
        .evidence()
        .environments()
        .values()
        .forEach(one -> somewhere.addAll(one.select(selection.rate()).names()));
    return ranked().stream()
        .filter(feature -> somewhere.contains(feature.name()))
        .limit(most)
        .toList();
  }

  /** What those rows show, in a sentence. */
  String environmentsHeadline() {
    return Text.format(
        "A feature must matter in %s. Its p-value and sign in each:",
        selection.evidence().provenance().get("environments"));
  }

  private String sign(FeatureEvidence feature) {
    int direction = legend.direction(feature);
    return direction > 0 ? "+" : direction < 0 ? "-" : "";
  }

  /** How a page shows a headline. */
  String headlineTag() {
    return selection.doubts().isEmpty() ? "p class='finding'" : "p class='finding doubt'";
  }

  /** The finding and its guarantee, in a sentence. */
  String headline() {

    return Text.format(
        "%d of %s selected for %s; %s.",
        selection.names().size(),
        Text.count(candidates(), "feature"),
        explained(),
        bound(selection.rate().promise()));
  }

  /** The features that the model used, selected ones first, by falling evidence. */
  List<FeatureEvidence> ranked() {
    return selection.evidence().features().stream()
        .filter(feature -> feature.role() == FeatureEvidence.Role.TESTED)
        .sorted(
            Comparator.comparing((FeatureEvidence feature) -> !selection.contains(feature.name()))
                .thenComparingDouble(
                    feature -> feature.statistic() > 0 ? feature.pValue().orElse(1) : 2)
                .thenComparingDouble(feature -> -feature.statistic()))
        .toList();
  }

  /** The selected features and so many more, within a limit. */
  List<FeatureEvidence> leading(int more, int most) {
    return ranked().stream().limit(Math.min(most, selection.names().size() + more)).toList();
  }

  static boolean isGroup(FeatureEvidence feature) {
    return !feature.members().equals(List.of(feature.name()));
  }

  /** A feature's row under {@link #HEADINGS}. */
  List<String> cells(FeatureEvidence feature) {
    return List.of(
        feature.name(),
        selection.contains(feature.name()) ? "yes" : "no",
        sign(feature) + legend.level(feature).map(level -> " for " + level).orElse(""),
        brief(feature.statistic()),
        brief(feature.pValue()),
        brief(selection.adjustedPValue(feature.name())),
        brief(feature.lossIncrease()),
        feature.interval().map(to -> brief(to.low()) + " to " + brief(to.high())).orElse(""),
        foundIn(feature).map(FoundIn::words).orElse(""),
        isGroup(feature) ? Text.list(feature.members()) : "",
        about(feature.members().get(0)));
  }

  List<String> covariates() {
    return selection.evidence().parts().units().stream()
        .filter(Unit::adjusted)
        .map(Unit::name)
        .toList();
  }

  private static String brief(OptionalDouble value) {
    return value.isPresent() ? brief(value.getAsDouble()) : "";
  }

  /** Three digits, and thousands without an exponent. */
  private static String brief(double value) {
    String text = Text.format("%.3g", value);
    return text.matches(".*e\\+0[3-6]") ? Text.plain(Double.parseDouble(text)) : text;
  }
}
