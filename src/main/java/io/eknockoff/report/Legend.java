package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Target;
import io.eknockoff.family.Scored;
import io.eknockoff.prepare.Particulars;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * What a reader must know of the data in order to read a result. An analysis sorts levels by name;
 * where the table declares another order, effects are shown in that.
 *
 * @param pairs the sorted levels of each category that has two
 * @param sorted the target's classes, if it has any
 * @param filled whether missing values were filled in
 */
@Internal
public record Legend(
    Map<String, List<String>> pairs,
    String target,
    List<String> sorted,
    boolean filled,
    Particulars particulars) {
  /** Nothing is known. */
  public static final Legend NONE = new Legend(Map.of(), "", List.of(), false, Particulars.NONE);

  /** That of some data. */
  public static Legend of(Dataset data, Particulars particulars) {
    Target target = data.target();
    return new Legend(
        data.features().columns().stream()
            .filter(column -> column.labels().size() == 2)
            .collect(Collectors.toMap(Column::name, Column::labels)),
        target.name(),
        target.isNumeric() || target.family() instanceof Scored ? List.of() : target.classLabels(),
        !data.features().gaps().isEmpty(),
        particulars);
  }

  private List<String> inOrder(String variable, List<String> levels) {
    List<String> order = particulars.orders().getOrDefault(variable, List.of());
    return levels.stream().sorted(Comparator.comparingInt(order::indexOf)).toList();
  }

  private boolean isReversed(String variable, List<String> levels) {
    return levels.size() == 2 && !inOrder(variable, levels).equals(levels);
  }

  /** The target's classes; of two, an effect is about the later. */
  List<String> classes() {
    return inOrder(target, sorted);
  }

  /**
   * 1 if the target rises with a feature, or is higher at its {@link #level}; -1 if not; else 0.
   */
  int direction(FeatureEvidence feature) {
    boolean own = isReversed(feature.name(), pairs.getOrDefault(feature.name(), List.of()));
    return own == isReversed(target, sorted) ? feature.direction() : -feature.direction();
  }

  /** The later of a feature's two levels, if it has a direction. */
  Optional<String> level(FeatureEvidence feature) {
    return Optional.ofNullable(pairs.get(feature.name()))
        .filter(any -> feature.direction() != 0)
        .map(levels -> inOrder(feature.name(), levels).get(1));
  }

  /** An effect with its levels in order, and as the chance of the later class. */
  public Effect arranged(Effect effect) {
    List<String> levels = inOrder(effect.variable(), effect.levels());
    int[] order =
        levels.isEmpty()
            ? Indices.range(effect.at().length)
            : levels.stream().mapToInt(effect.levels()::indexOf).toArray();
    boolean other = isReversed(target, sorted);
    UnaryOperator<double[]> shown =
        values ->
            Arrays.stream(Indices.take(values, order))
                .map(value -> other ? 1 - value : value)
                .toArray();
    return new Effect(
        effect.variable(),
        effect.at(),
        levels,
        effect.curves().stream()
            .map(
                curve ->
                    new Effect.Curve(
                        other ? "chance of " + sorted.get(0) : curve.of(),
                        shown.apply(curve.mean()),
                        shown.apply(other ? curve.high() : curve.low()),
                        shown.apply(other ? curve.low() : curve.high())))
            .toList());
  }
}
