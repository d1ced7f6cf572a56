package io.eknockoff.report;

import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.Selection;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The columns of a table with a row for each feature. */
final class FeatureTable {
  /** A column, whose cells are text, numbers or truth values, or null where there is none. */
  record Field(String heading, Function<FeatureEvidence, @Nullable Object> cell) {}

  /** A feature's place in a set, which is counted from 1. */
  private record Membership(int number, FeatureSet set, double weight) {}

  private final List<Field> fields = new ArrayList<>();

  private FeatureTable() {}

  /** One result's columns, under the headings that any of several results needs. */
  static List<Field> of(Result result, List<Result> all) {
    FeatureTable table = new FeatureTable();
    table.addTests(result.selection(), result.legend());
    table.addSets(result.selection());
    table.addEnvironments(result, all);
    if (all.stream()
        .flatMap(one -> one.selection().evidence().parts().inference().byUnit().values().stream())
        .anyMatch(one -> !Double.isNaN(one.ofGaps()))) {
      table.add("valuesPValue", one -> boxed(one.valuesPValue()));
      table.add("gapsPValue", one -> boxed(one.gapsPValue()));
      table.add("foundIn", one -> result.foundIn(one).map(Text::label).orElse(null));
    }
    all.stream()
        .flatMap(one -> one.descriptions().headings().stream())
        .distinct()
        .forEach(
            heading ->
                table.add(
                    "description:" + heading,
                    one -> result.descriptions().of(one.members().get(0)).get(heading)));
    if (all.stream().anyMatch(one -> !one.legend().pairs().isEmpty())) {
      table.add("level", one -> result.legend().level(one).orElse(null));
    }
    return table.fields;
  }

  private void add(String heading, Function<FeatureEvidence, @Nullable Object> cell) {
    fields.add(new Field(heading, cell));
  }

  private void addTests(Selection selection, Legend legend) {
    add("name", FeatureEvidence::name);
    add("selected", one -> selection.contains(one.name()));
    add("statistic", FeatureEvidence::statistic);
    add("pValue", one -> boxed(one.pValue()));
    add("adjustedPValue", one -> boxed(selection.adjustedPValue(one.name())));
    add("lossIncrease", one -> boxed(one.lossIncrease()));
    add("low", one -> one.interval().map(FeatureEvidence.Interval::low).orElse(null));
    add("high", one -> one.interval().map(FeatureEvidence.Interval::high).orElse(null));
    add("direction", legend::direction);
    add("role", one -> Text.label(one.role()));
    add("members", one -> Result.isGroup(one) ? String.join("|", one.members()) : null);
  }

  private void addSets(Selection selection) {
    Map<String, Membership> places = new HashMap<>();
    int number = 0;
    for (FeatureSet set : selection.sets()) {
      number++;
      Iterator<Double> weights = set.weights().iterator();
      for (FeatureEvidence feature : set.features()) {
        double weight =
            feature.members().stream().distinct().mapToDouble(member -> weights.next()).sum();
        places.put(feature.name(), new Membership(number, set, weight));
      }
    }
    Function<FeatureEvidence, Optional<Membership>> place =
        one -> Optional.ofNullable(places.get(one.name()));
    add("set", one -> place.apply(one).map(Membership::number).orElse(null));
    add("setLead", one -> place.apply(one).map(in -> in.set().lead()).orElse(null));
    add("setPValue", one -> place.apply(one).map(in -> boxed(in.set().pValue())).orElse(null));
    add("setWeight", one -> place.apply(one).map(Membership::weight).orElse(null));
  }

  private void addEnvironments(Result result, List<Result> all) {
    Set<String> names = new TreeSet<>();
    all.forEach(one -> names.addAll(one.selection().evidence().environments().keySet()));
    for (String name : names) {
      Optional<Evidence> there =
          Optional.ofNullable(result.selection().evidence().environments().get(name));
      add(
          "pValue:" + name,
          one -> there.map(own -> boxed(own.feature(one.name()).pValue())).orElse(null));
      add(
          "direction:" + name,
          one -> there.map(own -> result.legend().direction(own.feature(one.name()))).orElse(null));
    }
  }

  private static @Nullable Double boxed(OptionalDouble value) {
    return value.isPresent() ? value.getAsDouble() : null;
  }
}
