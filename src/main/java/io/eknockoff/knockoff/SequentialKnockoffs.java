package io.eknockoff.knockoff;

import io.eknockoff.data.Column;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.regression.ColumnModel;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Knockoffs for mixed columns: each unit in turn is drawn given the other originals and the
 * knockoffs made so far, from the sparse models that method {@code loss} uses. Exact only if those
 * models are.
 */
@Internal
public final class SequentialKnockoffs {
  private static final int MOST_CANDIDATES = 150;

  private final Features features;
  private final List<Unit> units;
  private final List<int[]> pools = new ArrayList<>();

  /**
   * Finds each unit's candidates once: its neighbours, those whose neighbour it is, and then
   * theirs.
   */
  public SequentialKnockoffs(Features features, List<Unit> units, Run run) {
    this.features = features;
    this.units = units;
    List<Neighbours.Request> requests =
        units.stream()
            .flatMap(
                unit -> ColumnSampler.requests(features.columns(), unit.columns(), false).stream())
            .toList();
    List<Set<Integer>> links =
        Stream.<Set<Integer>>generate(LinkedHashSet::new).limit(features.columns().size()).toList();
    try (Design design = new Design(features.values())) {
      List<int[]> neighbours = new Neighbours(design, 0).of(requests, run);
      for (int r = 0; r < requests.size(); r++) {
        for (int other : neighbours.get(r)) {
          links.get(requests.get(r).column()).add(other);
          links.get(other).add(requests.get(r).column());
        }
      }
    }
    UnaryOperator<int[]> around =
        columns ->
            Indices.union(
                columns,
                Arrays.stream(columns)
                    .flatMap(j -> links.get(j).stream().mapToInt(k -> k))
                    .toArray());
    units.forEach(
        unit ->
            pools.add(
                Indices.first(
                    Indices.minus(around.apply(around.apply(unit.columns())), unit.columns()),
                    MOST_CANDIDATES)));
  }

  /** A knockoff of each of the units' columns. */
  public float[][] draw(Run run) {
    Map<Integer, float[]> made = new HashMap<>();
    int done = 0;
    for (int u : Indices.shuffled(units.size(), run.random("order"))) {
      int[] own = units.get(u).columns();
      int[] originals = Indices.union(own, pools.get(u));
      int[] copied = Arrays.stream(pools.get(u)).filter(made::containsKey).toArray();
      float[][] table =
          Stream.concat(
                  Stream.of(Indices.take(features.values(), originals)),
                  Arrays.stream(copied).mapToObj(made::get))
              .toArray(float[][]::new);
      List<Column> described = Arrays.stream(own).mapToObj(features.columns()::get).toList();
      Unit local = new Unit("", List.of(), Indices.range(own.length), false);
      try (Design design = new Design(table);
          Scope scope = new Scope()) {
        List<ColumnModel> models =
            ColumnModel.fit(
                design, ColumnSampler.requests(described, local.columns(), true), 0, run.nested());
        Replacer draws =
            new ConditionalDraws(
                List.of(local),
                List.of(ColumnSampler.chain(described, table, local.columns(), models)),
                1,
                run.child("unit", u).seed());
        float[][] drawn = Tensors.floats(draws.draw(Rows.all(table), scope));
        for (int c = 0; c < own.length; c++) {
          made.put(own[c], drawn[c]);
        }
      }
      run.progress("Knockoffs", ++done, units.size());
    }
    return Arrays.stream(Unit.columnsOf(units)).mapToObj(made::get).toArray(float[][]::new);
  }
}
