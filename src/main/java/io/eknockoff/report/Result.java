package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.Selection;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** A selection, with the notes on how its data were read. */
@Internal
public record Result(Selection selection, List<String> notes) {
  /** The notes, then the selection's warnings. */
  public List<String> warnings() {
    return Stream.concat(notes.stream(), selection.warnings().stream()).toList();
  }

  /** The finding and its guarantee, in a sentence. */
  String headline() {
    long tested =
        selection.evidence().features().stream()
            .filter(feature -> feature.role() != FeatureEvidence.Role.COVARIATE)
            .count();
    return Text.format(
        "%d of %s selected for %s; %s.",
        selection.names().size(),
        Text.count(tested, "feature"),
        selection.evidence().target(),
        selection.rate().promise());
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

  static boolean isGroup(FeatureEvidence feature) {
    return !feature.members().equals(List.of(feature.name()));
  }

  static String direction(FeatureEvidence feature) {
    return feature.direction() > 0 ? "+" : feature.direction() < 0 ? "-" : "";
  }

  static String brief(OptionalDouble value) {
    return value.isPresent() ? Text.format("%.3g", value.getAsDouble()) : "";
  }

  static String interval(FeatureEvidence feature) {
    return feature
        .interval()
        .map(range -> Text.format("%.3g to %.3g", range.low(), range.high()))
        .orElse("");
  }
}
