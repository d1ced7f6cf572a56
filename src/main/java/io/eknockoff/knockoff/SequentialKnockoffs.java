package io.eknockoff.knockoff;

import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Knockoffs for mixed columns: each unit in turn is drawn given the other originals and the
 * knockoffs made so far, from the sparse models that method {@code loss} uses. Exact only if those
 * models are.
 */
@Internal
public final class SequentialKnockoffs {
  private static final int MOST_CANDIDATES = 150; // keeps each unit's cost apart from the width

  private final Features features;
  private final List<Unit> units;
  private final List<int[]> pools = new ArrayList<>();

  /** Finds each unit's candidates once: the columns within two links of it. */
  public SequentialKnockoffs(Features features, List<Unit> units, Run run) {
    this.features = features;
    this.units = units;
    List<Column> columns = features.columns();
    List<Neighbours.Request> requests = new ArrayList<>();
    units.forEach(unit -> requests.addAll(ColumnSampler.requests(columns, unit.columns(), false)));
    List<Set<Integer>> links =
        Stream.<Set<Integer>>generate(LinkedHashSet::new).limit(columns.size()).toList();
    Iterator<int[]> neighbours = Neighbours.of(features.store(), requests, run).iterator();
    for (Neighbours.Request request : requests) {
      for (int other : neighbours.next()) {
        links.get(request.column()).add(other);
        links.get(other).add(request.column());
      }
    }
    IntFunction<IntStream> linked = j -> links.get(j).stream().mapToInt(k -> k);
    UnaryOperator<int[]> around =
        some -> Indices.union(some, Arrays.stream(some).flatMap(linked).toArray());
    for (Unit unit : units) {
      int[] near = around.apply(around.apply(unit.columns()));
      pools.add(Indices.first(Indices.minus(near, unit.columns()), MOST_CANDIDATES));
    }
  }

  /** One draw: the knockoff of each of the units' columns, at that column's place. */
  public ColumnStore draw(Run run) {
    float[][] made = new float[features.columns().size()][0];
    int done = 0;
    for (int u : Indices.shuffled(units.size(), run.random("order"))) {
      int[] own = units.get(u).columns();
      float[][] originals = features.store().columns(Indices.union(own, pools.get(u)));
      int[] copied = Arrays.stream(pools.get(u)).filter(j -> made[j].length > 0).toArray();
      float[][] table = ArrayUtils.addAll(originals, new DenseColumns(made).columns(copied));
      float[][] drawn =
          draw(
              new DenseColumns(table), Indices.take(features.columns(), own), run.child("unit", u));
      IntStream.range(0, own.length).forEach(c -> made[own[c]] = drawn[c]);
      run.progress("Knockoffs", ++done, units.size());
    }
    return new DenseColumns(made);
  }

  /** A draw of a table's leading columns given the rest. */
  private static float[][] draw(ColumnStore x, List<Column> leading, Run run) {
    int[] own = Indices.range(leading.size());
    try (Scope scope = new Scope()) {
      List<Neighbours.Request> requests = ColumnSampler.requests(leading, own, true);
      List<NodewiseFit> models = NodewiseFit.fit(x.resident(scope), requests, 0, run.nested());
      List<Unit> unit = List.of(new Unit("", List.of(), own, false));
      List<ColumnSampler> chain = ColumnSampler.chain(leading, x, own, models);
      Replacer draws = new ConditionalDraws(unit, List.of(chain), 1, run.seed());
      return Tensors.floats(draws.draw(Rows.all(x), scope));
    }
  }
}
