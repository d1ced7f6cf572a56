package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.data.Dataset;
import io.eknockoff.family.Scored;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * What a reader must know of the data in order to read an effect.
 *
 * @param levels for each category of two levels, the one that an effect is about
 * @param classes the target's, if it has any
 * @param logarithm whether the target's logarithm was explained
 * @param filled whether missing values were filled in
 */
@Internal
public record Legend(
    Map<String, String> levels, List<String> classes, boolean logarithm, boolean filled) {
  /** Nothing is known. */
  public static final Legend NONE = new Legend(Map.of(), List.of(), false, false);

  /** That of some data. */
  public static Legend of(Dataset data, boolean logarithm) {
    return new Legend(
        data.features().columns().stream()
            .filter(column -> column.labels().size() == 2)
            .collect(Collectors.toMap(Column::name, column -> column.labels().get(1))),
        data.target().isNumeric() || data.target().family() instanceof Scored
            ? List.of()
            : data.target().classLabels(),
        logarithm,
        !data.features().gaps().isEmpty());
  }

  /**
   * The level whose target is above the other's if the direction is 1, and below it if it is -1.
   */
  Optional<String> level(FeatureEvidence feature) {
    return Optional.ofNullable(levels.get(feature.name())).filter(any -> feature.direction() != 0);
  }
}
