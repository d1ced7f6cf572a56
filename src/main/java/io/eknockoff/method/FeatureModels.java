package io.eknockoff.method;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.knockoff.ColumnSampler;
import io.eknockoff.knockoff.ConditionalDraws;
import io.eknockoff.regression.ColumnModel;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Design;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The model of each used feature given the others, fitted on all rows when first needed and kept
 * for every target.
 */
final class FeatureModels {
  private static final double NOTABLE = 0.05;

  private record Key(String unit, double leastShare, boolean chained) {}

  private final Features features;
  private final Design design;
  private final Map<Key, List<ColumnModel>> models = new HashMap<>();
  private final Map<String, List<ColumnSampler>> samplers = new ConcurrentHashMap<>();

  FeatureModels(Features features, Design design) {
    this.features = features;
    this.design = design;
  }

  /** For each unit, each column's model given the columns outside the unit. */
  List<List<ColumnModel>> apart(List<Unit> units, double leastShare, Run run) {
    return fit(units, leastShare, false, run);
  }

  /** For each unit, each column's model given those outside it and the unit's earlier variables. */
  List<List<ColumnModel>> chained(List<Unit> units, Run run) {
    return fit(units, 0, true, run);
  }

  private List<List<ColumnModel>> fit(
      List<Unit> units, double leastShare, boolean chained, Run run) {
    Function<Unit, Key> key = unit -> new Key(unit.name(), leastShare, chained);
    List<Unit> fresh = units.stream().filter(unit -> !models.containsKey(key.apply(unit))).toList();
    List<Neighbours.Request> requests =
        fresh.stream()
            .flatMap(
                unit ->
                    ColumnSampler.requests(features.columns(), unit.columns(), chained).stream())
            .toList();
    Iterator<ColumnModel> fitted = ColumnModel.fit(design, requests, leastShare, run).iterator();
    fresh.forEach(
        unit ->
            models.put(
                key.apply(unit),
                Stream.generate(fitted::next).limit(unit.columns().length).toList()));
    return units.stream().map(key).map(models::get).toList();
  }

  /** Draws of each unit given the rest. */
  Replacer draws(List<Unit> units, Run run) {
    List<List<ColumnModel>> chains = chained(units, run);
    run.forEach(
        "Feature draws",
        units.size(),
        u -> {
          if (!samplers.containsKey(units.get(u).name())) {
            samplers.put(
                units.get(u).name(),
                ColumnSampler.chain(
                    features.columns(), features.values(), units.get(u).columns(), chains.get(u)));
          }
        });
    return new ConditionalDraws(
        units,
        units.stream().map(Unit::name).map(samplers::get).toList(),
        ConditionalDraws.USUAL,
        run.seed());
  }

  /** A warning that names the features with some evidence whose own model is strained. */
  static List<String> misfit(
      List<Unit> units, List<List<ColumnModel>> models, Map<String, Finding> findings) {
    List<String> strained =
        IntStream.range(0, units.size())
            .filter(u -> models.get(u).stream().anyMatch(ColumnModel::strained))
            .mapToObj(u -> units.get(u).name())
            .filter(name -> Objects.requireNonNull(findings.get(name)).pValue() < NOTABLE)
            .toList();
    return strained.isEmpty()
        ? List.of()
        : List.of(
            "The feature model may fit badly where a feature depends on others in a curved or uneven way, so check the error rate with 'eknockoff calibrate': "
                + Text.list(strained)
                + ".");
  }
}
