package io.eknockoff.method;

import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Method {@code pc} (Liu, Ke, Liu and Li, 2022): screens by projection correlation on a quarter of
 * the rows, and on the rest contrasts each kept feature's with its knockoff's.
 *
 * <p>For scalars, with u and v the signs of x[k] - x[r] and y[k] - y[r], the squared projection
 * covariance is a constant times the mean over r of Cov(u, v)^2. A Fenwick tree gives that in O(n
 * log n).
 */
final class ProjectionCorrelation {
  private static final int MOST_KEPT = 100;

  private ProjectionCorrelation() {}

  static Findings run(Context context, Target target, Run run) {
    Split split = HoldOut.split(context, target, 0.25, run);
    List<Unit> varied = Knockoffs.varied(context.features());
    double[] screened =
        withEach(context.features().take(split.train()).values(), target.take(split.train()), run);
    float[] scores =
        Vectors.floats(
            varied.stream()
                .mapToDouble(
                    unit ->
                        Arrays.stream(unit.columns())
                            .mapToDouble(j -> screened[j])
                            .max()
                            .orElseThrow())
                .toArray());
    List<Unit> kept =
        Arrays.stream(
                Indices.largest(
                    scores, Math.max(1, Math.min(MOST_KEPT, (split.test().length - 1) / 2)), -1))
            .mapToObj(varied::get)
            .toList();
    int[] columns = Indices.union(Unit.columnsOf(kept), context.features().adjustedColumns());
    Features features = context.features().keeping(j -> Indices.contains(columns, j));
    try (Knockoffs knockoffs =
        new Knockoffs(features, split.test(), Knockoffs.varied(features), context.settings, run)) {
      Pairs pairs = knockoffs.pairs(split.test(), run.child("knockoffs", 0));
      return Findings.ofSigns(
          context,
          pairs.differences(
              (design, free) -> withEach(design.columns(), target.take(split.test()), run), run),
          knockoffs.misfit(pairs.units()),
          knockoffs.details());
    }
  }

  /**
   * Each column's squared projection correlation with the target, summed over the classes'
   * indicators.
   */
  private static double[] withEach(float[][] columns, Target target, Run run) {
    List<Ranks> responses = Stream.of(target.standardised()).map(Ranks::of).toList();
    return run
        .map(
            "Correlations",
            columns.length,
            j -> {
              Ranks x = Ranks.of(columns[j]);
              return responses.stream().mapToDouble(x::squaredCorrelation).sum();
            })
        .stream()
        .mapToDouble(value -> value)
        .toArray();
  }

  /** The rows in ascending order, and how many values lie below and above each row's. */
  record Ranks(int[] order, int[] below, int[] above) {
    static Ranks of(float[] values) {
      int n = values.length;
      long[] keys = new long[n];
      for (int i = 0; i < n; i++) {
        int bits = Float.floatToIntBits(values[i] + 0f);
        keys[i] = (long) (bits ^ (bits >> 31 >>> 1)) << 32 | i;
      }
      Arrays.sort(keys);
      Ranks ranks =
          new Ranks(
              Arrays.stream(keys).mapToInt(key -> (int) key).toArray(), new int[n], new int[n]);
      int from = 0;
      for (int to = 1; to <= n; to++) {
        if (to == n || keys[to] >> 32 != keys[from] >> 32) {
          for (int at = from; at < to; at++) {
            ranks.below[ranks.order[at]] = from;
            ranks.above[ranks.order[at]] = n - to;
          }
          from = to;
        }
      }
      return ranks;
    }

    double squaredCorrelation(Ranks y) {
      double scale = Math.sqrt(withItself() * y.withItself());
      return scale == 0 ? 0 : covariance(y) / scale;
    }

    private double withItself() {
      double n = order.length;
      return IntStream.range(0, order.length)
          .mapToDouble(
              r -> Math.pow((above[r] + below[r]) / n - Math.pow((above[r] - below[r]) / n, 2), 2))
          .sum();
    }

    private double covariance(Ranks y) {
      int n = order.length;
      int[] tree = new int[n + 1];
      double[] products = new double[n];
      int from = 0;
      while (from < n) {
        int to = n - above[order[from]];
        // Sum of u v = (all v) - (v of the rows with x at most x[r]) - (v of those below it).
        for (int at = from; at < to; at++) {
          products[order[at]] -= y.signs(order[at], tree, from);
        }
        for (int at = from; at < to; at++) {
          for (int node = y.below[order[at]] + 1; node <= n; node += node & -node) {
            tree[node]++;
          }
        }
        for (int at = from; at < to; at++) {
          products[order[at]] +=
              y.above[order[at]] - y.below[order[at]] - y.signs(order[at], tree, to);
        }
        from = to;
      }
      return IntStream.range(0, n)
          .mapToDouble(
              r ->
                  Math.pow(
                      products[r] / n
                          - (double) (above[r] - below[r]) * (y.above[r] - y.below[r]) / n / n,
                      2))
          .sum();
    }

    /** Among the rows in the tree, those above a row less those below it. */
    private int signs(int row, int[] tree, int size) {
      return size - upTo(tree, below[row] + 1) - upTo(tree, below[row]);
    }

    private static int upTo(int[] tree, int last) {
      int count = 0;
      for (int node = last; node > 0; node -= node & -node) {
        count += tree[node];
      }
      return count;
    }
  }
}
