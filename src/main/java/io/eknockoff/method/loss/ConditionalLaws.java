package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.knockoff.CallersDraws;
import io.eknockoff.knockoff.ColumnSampler;
import io.eknockoff.knockoff.ConditionalDraws;
import io.eknockoff.knockoff.FeatureModel;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The law of each used feature given the others: the caller's, or one that is fitted on all rows
 * when first needed and kept for every target.
 */
final class ConditionalLaws {
  private final Features features;
  private final @Nullable FeatureModel callers;
  private final Map<String, List<NodewiseFit>> means = new HashMap<>();
  private final Map<String, List<NodewiseFit>> chains = new HashMap<>();
  private final Map<String, List<ColumnSampler>> samplers = new ConcurrentHashMap<>();

  ConditionalLaws(Features features, @Nullable FeatureModel callers) {
    this.features = features;
    this.callers = callers;
  }

  /** For each unit, each column's mean given the main neighbours outside the unit. */
  List<List<NodewiseFit>> means(List<Unit> units, Run run) {
    return fit(units, false, run);
  }

  /** A chained model takes every neighbour, the unit's earlier variables among them. */
  private List<List<NodewiseFit>> fit(List<Unit> units, boolean chained, Run run) {
    Map<String, List<NodewiseFit>> known = chained ? chains : means;
    List<Unit> fresh = units.stream().filter(unit -> !known.containsKey(unit.name())).toList();
    List<Neighbours.Request> requests = new ArrayList<>();
    for (Unit unit : fresh) {
      requests.addAll(ColumnSampler.requests(features.columns(), unit.columns(), chained));
    }
    List<NodewiseFit> fits =
        NodewiseFit.fit(features.store(), requests, chained ? 0 : Guards.LEAST_SHARE, run);
    int[] starts = Unit.starts(fresh);
    for (int u = 0; u < fresh.size(); u++) {
      known.put(fresh.get(u).name(), fits.subList(starts[u], starts[u + 1]));
    }
    return units.stream().map(Unit::name).map(known::get).toList();
  }

  /** Draws of each unit given the rest. */
  Replacer draws(List<Unit> units, Run run) {
    List<Column> columns = features.columns();
    if (callers != null) {
      return new CallersDraws(callers, columns, units, run.seed());
    }
    List<List<NodewiseFit>> fits = fit(units, true, run);
    IntFunction<List<ColumnSampler>> sampler =
        u ->
            samplers.computeIfAbsent(
                units.get(u).name(),
                name ->
                    ColumnSampler.chain(
                        columns, features.store(), units.get(u).columns(), fits.get(u)));
    List<List<ColumnSampler>> each = run.map("Feature draws", units.size(), sampler);
    return new ConditionalDraws(units, each, ConditionalDraws.USUAL, run.seed());
  }

  /** What to know about those draws. */
  List<String> warnings(List<Unit> units, Map<String, TestResult> results, Run run) {
    return callers != null
        ? List.of()
        : Guards.ofFeatures(features.rows(), units, fit(units, true, run), results);
  }
}
