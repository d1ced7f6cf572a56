package io.eknockoff.knockoff;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.regression.GrowingTable;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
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
 * knockoffs made so far, from sparse models like those of method {@code loss}. Exact only if those
 * models are.
 */
@Internal
public final class SequentialKnockoffs {
  private static final int MOST_CANDIDATES = 150; // keeps each unit's cost apart from the width

  private final Features features;
  private final List<Unit> units;
  private final GrowingTable table;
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
    table = new GrowingTable(features.store());
    Iterator<int[]> neighbours = table.neighbours(requests, run).iterator();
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
    GrowingTable both = table.fresh();
    float[][] made = new float[features.columns().size()][0];
    int done = 0;
    for (int u : Indices.shuffled(units.size(), run.random("order"))) {
      int[] own = units.get(u).columns();
      int[] pool = both.withCopies(pools.get(u));
      List<NodewiseFit> models =
          ColumnSampler.requests(features.columns(), own, true).stream()
              .map(
                  one ->
                      both.fit(one.column(), Indices.union(pool, Indices.minus(own, one.barred()))))
              .toList();
      List<ColumnSampler> chain = ColumnSampler.chain(features.columns(), both, own, models);
      IntFunction<float[]> latest = j -> ArrayUtils.contains(own, j) ? made[j] : both.column(j);
      for (int c = 0; c < own.length; c++) {
        made[own[c]] =
            chain
                .get(c)
                .given(latest, both.rows())
                .apply(uniforms(both.rows(), run.child("column", own[c]).seed()));
        both.put(own[c], made[own[c]]);
      }
      run.progress("Knockoffs", ++done, units.size());
    }
    return new DenseColumns(made);
  }

  private static float[] uniforms(int rows, long seed) {
    float[] uniforms = new float[rows];
    for (int i = 0; i < rows; i++) {
      uniforms[i] = (float) Run.uniform(seed, i);
    }
    return uniforms;
  }
}
