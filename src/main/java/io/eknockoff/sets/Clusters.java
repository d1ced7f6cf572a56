package io.eknockoff.sets;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Peaks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Nested clusters of close units, around those that a model uses. No target takes part, and the
 * cost is linear in the table's width: links are taken closest first, and each level keeps what its
 * links have joined so far.
 */
@Internal
public final class Clusters {
  // From level to level the unshared variance, 1 - r^2, about doubles, and so does the size at
  // which joining stops.
  private static final List<Level> LEVELS =
      List.of(
          new Level(0.95, 12),
          new Level(0.85, 25),
          new Level(0.7, 50),
          new Level(Chain.LEAST_CORRELATION, Chain.MOST_MEMBERS));

  private final ColumnStore x;
  private final Map<Integer, Unit> free = new HashMap<>();

  private record Level(double correlation, int most) {}

  private record Link(Unit from, Unit to, double correlation) {}

  /** Starts with every tested unit free. */
  public Clusters(Features features) {
    x = features.store();
    for (Unit unit : features.tested()) {
      Arrays.stream(unit.columns()).forEach(column -> free.put(column, unit));
    }
  }

  /**
   * Clusters of two or more units, around those of the seeds that no earlier call has placed. A
   * cluster comes after all that it holds.
   */
  public List<List<Unit>> around(List<Unit> seeds, Run run) {
    List<Unit> fresh =
        seeds.stream().map(unit -> free.get(unit.columns()[0])).filter(Objects::nonNull).toList();
    List<Link> links = links(Unit.columnsOf(fresh), run);
    Map<Unit, List<Unit>> holders = new HashMap<>();
    Function<Unit, List<Unit>> holder = unit -> holders.computeIfAbsent(unit, List::of);
    Set<List<Unit>> clusters = new LinkedHashSet<>();
    for (Level level : LEVELS) {
      for (Link link : links) {
        List<Unit> one = holder.apply(link.from);
        List<Unit> other = holder.apply(link.to);
        if (link.correlation >= level.correlation
            && one.size() + other.size() <= level.most
            && !one.contains(link.to)) {
          List<Unit> both = Stream.concat(one.stream(), other.stream()).toList();
          both.forEach(unit -> holders.put(unit, both));
        }
      }
      fresh.stream().map(holder).filter(cluster -> cluster.size() > 1).forEach(clusters::add);
    }
    for (Unit seed : fresh) {
      Arrays.stream(Unit.columnsOf(holder.apply(seed))).forEach(free::remove);
    }
    return List.copyOf(clusters);
  }

  private List<Link> links(int[] columns, Run run) {
    List<Link> links = new ArrayList<>();
    for (int from = 0; from < columns.length; from += x.perPass()) {
      int[] some = Arrays.copyOfRange(columns, from, Math.min(columns.length, from + x.perPass()));
      List<Peaks> closest = x.closest(some);
      for (int c = 0; c < some.length; c++) {
        Unit own = Objects.requireNonNull(free.get(some[c]));
        float least = (float) Chain.LEAST_CORRELATION * x.rows();
        for (int column : closest.get(c).largest(Chain.MOST_MEMBERS, least)) {
          Unit other = free.get(column);
          if (other != null) {
            links.add(new Link(own, other, closest.get(c).at(column) / x.rows()));
          }
        }
      }
      run.progress("Clusters", from + some.length, columns.length);
    }
    links.sort(Comparator.comparingDouble(link -> -link.correlation));
    return links;
  }
}
