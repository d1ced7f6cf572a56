package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.sets.Chain;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Peaks;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The leads that sum up other columns: a total beside its items, or a number beside a category that
 * it follows. Such a column explains in one term what its parts do in many, so every sparse model
 * prefers it, even if only the parts matter. And given the sum, each part carries news of the
 * others, however unrelated they are.
 *
 * @param parts for each such lead, the columns that it sums up
 */
record Sums(Map<Integer, int[]> parts) {
  // The share of a sum that its parts explain beyond the best of them. In a chain of neighbours it
  // is under 0.25 at any correlation.
  private static final double JOINT = 0.3;

  // The same for one category or group, which holds no such chain.
  private static final double JOINT_IN_UNIT = 0.05;

  // Parts that do not cancel explain at least the sum of their squared weights, and that of their
  // weights times their correlations, taken as positive. This is the room for sampling error.
  // Linked genotypes predict each other with weights that cancel.
  private static final double CANCELLED = 1.25;

  private static final double LEAST_WEIGHT = 0.2; // of the largest; lighter parts are mostly chance
  private static final int TRIED =
      16; // of a unit's columns, the closest; their Gram matrix stays small
  private static final int MOST_UNITS =
      4; // whole units among a sum's parts, which bounds each test's cost

  static Sums among(Features features, int[] leads, Run run) {
    ColumnStore x = features.store();
    Map<Integer, int[]> parts = new HashMap<>();
    for (List<Integer> some : Indices.batches(Arrays.stream(leads).boxed().toList(), x.perPass())) {
      List<Peaks> all = x.closest(some.stream().mapToInt(j -> j).toArray());
      List<Peaks> correlations =
          IntStream.range(0, some.size()).mapToObj(a -> all.get(a).without(some.get(a))).toList();
      correlations.forEach(own -> Vectors.scale(own.sizes(), 1f / x.rows()));
      for (int a = 0; a < some.size(); a++) {
        parts.put(some.get(a), inUnits(features, some.get(a), correlations.get(a)));
      }
      int[] open =
          Indices.where(some.size(), a -> topSquare(correlations.get(a).sizes()) < 1 - JOINT);
      List<Neighbours.Request> requests =
          Indices.take(some, open).stream()
              .map(j -> new Neighbours.Request(j, new int[] {j}))
              .toList();
      List<Neighbours.Linear> lines = new Neighbours(x, 0).linear(requests, run);
      for (int r = 0; r < open.length; r++) {
        int lead = some.get(open[r]);
        parts.merge(lead, added(x, lead, lines.get(r), correlations.get(open[r])), Indices::union);
      }
    }
    parts.values().removeIf(columns -> columns.length == 0);
    return new Sums(parts);
  }

  /** The largest square: of correlations, the share of a column that the best other explains. */
  private static double topSquare(float[] values) {
    return Arrays.stream(Indices.largest(Vectors.abs(values), 1, 0))
        .mapToDouble(j -> values[j] * values[j])
        .sum();
  }

  /** The main columns of a lead's linear model, if it is their sum. */
  private static int[] added(ColumnStore x, int lead, Neighbours.Linear line, Peaks correlations) {
    int[] columns = line.columns();
    float[] sizes =
        Vectors.abs(Vectors.floats(Arrays.copyOfRange(line.weights(), 1, columns.length + 1)));
    double joint = 1 - Vectors.dot(line.residual(), line.residual()) / line.residual().length;
    double gross =
        Math.max(
            Vectors.dot(sizes, sizes),
            IntStream.range(0, sizes.length)
                .mapToDouble(a -> sizes[a] * x.closeness(lead, columns[a]))
                .sum());
    if (joint < topSquare(correlations.sizes()) + JOINT || gross > CANCELLED * joint) {
      return new int[0];
    }
    return Indices.take(
        columns,
        Indices.largest(sizes, sizes.length, (float) (LEAST_WEIGHT * Math.sqrt(topSquare(sizes)))));
  }

  /**
   * The columns of the categories and groups that follow a lead closely, and more so than any one
   * of their columns does.
   */
  private static int[] inUnits(Features features, int lead, Peaks correlations) {
    ColumnStore x = features.store();
    List<Unit> units =
        features.owning(correlations.columns()).stream()
            .filter(unit -> unit.columns().length > 1)
            .toList();
    double least = Chain.LEAST_CORRELATION * Chain.LEAST_CORRELATION;
    float[] shares = new float[units.size()];
    for (int u = 0; u < shares.length; u++) {
      int[] columns = units.get(u).columns();
      float[] own = Vectors.floats(Arrays.stream(columns).mapToDouble(correlations::at).toArray());
      if (Vectors.dot(own, own) > least / 2 && !ArrayUtils.contains(columns, lead)) {
        int[] closest = Indices.take(columns, Indices.largest(own, TRIED, 0));
        List<float[]> vectors = List.of(x.columns(ArrayUtils.add(closest, lead)));
        // Less what so many columns explain by chance.
        double share =
            1
                - new ForwardSelection(vectors, closest.length).rss()
                    / Math.max(1, x.rows() - closest.length);
        shares[u] = share >= topSquare(own) + JOINT_IN_UNIT ? (float) share : 0;
      }
    }
    return Unit.columnsOf(Indices.take(units, Indices.largest(shares, MOST_UNITS, (float) least)));
  }

  /** The tested units that hold a part of a column; none unless it is a sum. */
  List<Unit> units(int column, Features features) {
    return features.owning(parts.getOrDefault(column, new int[0]));
  }

  /** A column's parts in some units. */
  int[] within(int column, List<Unit> units) {
    int[] own = parts.getOrDefault(column, new int[0]);
    return Arrays.stream(Unit.columnsOf(units)).filter(j -> ArrayUtils.contains(own, j)).toArray();
  }

  /** Every sum that a column is, or is part of, with all its parts. */
  int[] around(int column) {
    return parts.entrySet().stream()
        .map(sum -> ArrayUtils.add(sum.getValue(), sum.getKey()))
        .filter(all -> ArrayUtils.contains(all, column))
        .reduce(new int[0], Indices::union);
  }
}
