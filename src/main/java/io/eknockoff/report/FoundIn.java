package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.Selection;
import java.util.Optional;

/** What was found of a feature that has gaps. */
enum FoundIn {
  VALUES("its values"),
  GAPS("whether it is missing"),
  BOTH("its values, and whether it is missing");

  private final String words;

  FoundIn(String words) {
    this.words = words;
  }

  /** The part with more evidence, and the other if it could stand alone; empty without gaps. */
  static Optional<FoundIn> of(FeatureEvidence feature, Selection selection) {
    if (feature.gapsPValue().isEmpty()) {
      return Optional.empty();
    }
    double values = feature.valuesPValue().orElse(1);
    double gaps = feature.gapsPValue().orElse(1);
    double cut =
        selection.rate().level()
            / Math.max(1, selection.evidence().parts().inference().family().size());
    return Optional.of(Math.max(values, gaps) <= cut ? BOTH : gaps < values ? GAPS : VALUES);
  }

  /** The same for a set's lead. */
  static Optional<FoundIn> of(FeatureSet set, Selection selection) {
    FeatureEvidence lead = set.features().get(0);
    if (selection.contains(lead.name())) {
      return of(lead, selection);
    }
    return set.isOfGaps() ? Optional.of(GAPS) : of(lead, selection).map(any -> VALUES);
  }

  String words() {
    return words;
  }
}
