package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.Replacer;
import io.eknockoff.knockoff.CallersDraws;
import io.eknockoff.knockoff.ColumnSampler;
import io.eknockoff.knockoff.ConditionalDraws;
import io.eknockoff.knockoff.FeatureModel;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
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

  /** A unit to model, given all columns but the unseen, of which its own are a part. */
  record Hidden(Unit unit, int[] unseen) {

    private String key() {
      return Arrays.toString(unit.columns()) + Arrays.toString(unseen);
    }
  }

  ConditionalLaws(Features features, @Nullable FeatureModel callers) {
    this.features = features;
    this.callers = callers;
  }

  /** For each unit, each column's mean given the main neighbours outside the unit. */
  List<List<NodewiseFit>> means(List<Unit> units, Run run) {
    return fit(units.stream().map(unit -> new Hidden(unit, unit.columns())).toList(), false, run);
  }

  /** A chained model takes every neighbour, the unit's earlier variables among them. */
  private List<List<NodewiseFit>> fit(List<Hidden> units, boolean chained, Run run) {
    Map<String, List<NodewiseFit>> known = chained ? chains : means;
    List<Hidden> fresh = units.stream().filter(one -> !known.containsKey(one.key())).toList();
    List<Neighbours.Request> requests = new ArrayList<>();
    for (Hidden one : fresh) {
      int[] others = Indices.minus(one.unseen, one.unit.columns());
      for (Neighbours.Request own :
          ColumnSampler.requests(features.columns(), one.unit.columns(), chained)) {
        requests.add(new Neighbours.Request(own.column(), Indices.union(own.barred(), others)));
      }
    }
    List<NodewiseFit> fits =
        NodewiseFit.fit(features.store(), requests, chained ? 0 : Guards.LEAST_SHARE, run);
    int[] starts = Unit.starts(fresh.stream().map(Hidden::unit).toList());
    for (int u = 0; u < fresh.size(); u++) {
      known.put(fresh.get(u).key(), fits.subList(starts[u], starts[u + 1]));
    }
    return units.stream().map(Hidden::key).map(known::get).toList();
  }

  /**
   * A unit of which only the variables that a model uses are drawn, which is far cheaper for a
   * large group.
   */
  Hidden used(Unit unit, Predictor model) {
    List<Column> columns = features.columns();
    Set<String> names =
        Arrays.stream(unit.columns())
            .filter(model::uses)
            .mapToObj(j -> columns.get(j).name())
            .collect(Collectors.toSet());
    int[] drawn =
        Arrays.stream(unit.columns())
            .filter(j -> !drawsClusters() || names.contains(columns.get(j).name()))
            .sorted()
            .toArray();
    return new Hidden(new Unit(unit.name(), unit.members(), drawn, false), unit.columns());
  }

  /** Whether any columns can be left unseen. The caller's model draws only whole features. */
  boolean drawsClusters() {
    return callers == null;
  }

  /** Draws of each unit given the rest. */
  Replacer draws(List<Hidden> hidden, Run run) {
    List<Unit> units = hidden.stream().map(Hidden::unit).toList();
    List<Column> columns = features.columns();
    if (callers != null) {
      return new CallersDraws(callers, columns, units, run.seed());
    }
    List<List<NodewiseFit>> fits = fit(hidden, true, run);
    IntFunction<List<ColumnSampler>> sampler =
        u ->
            samplers.computeIfAbsent(
                hidden.get(u).key(),
                key ->
                    ColumnSampler.chain(
                        columns, features.store(), units.get(u).columns(), fits.get(u)));
    List<List<ColumnSampler>> each = run.map("Feature draws", units.size(), sampler);
    return new ConditionalDraws(units, each, ConditionalDraws.USUAL, run.seed());
  }

  /** What to know about those draws. */
  List<String> warnings(List<Hidden> hidden, Map<String, TestResult> results, Run run) {
    List<Unit> units = hidden.stream().map(Hidden::unit).toList();
    return callers != null
        ? List.of()
        : Guards.ofFeatures(features.rows(), units, fit(hidden, true, run), results);
  }
}
