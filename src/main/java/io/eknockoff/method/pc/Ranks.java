package io.eknockoff.method.pc;

import io.eknockoff.regression.RankColumns;
import java.util.stream.IntStream;

/**
 * The rows in ascending order, and how many values lie below and above each row's.
 *
 * <p>For scalars, with u and v the signs of x[k] - x[r] and y[k] - y[r], the squared projection
 * covariance is a constant times the mean over r of Cov(u, v)^2. A Fenwick tree gives that in O(n
 * log n).
 */
record Ranks(int[] order, int[] below, int[] above) {
  static Ranks of(float[] values) {
    int n = values.length;
    Ranks ranks = new Ranks(RankColumns.order(values), new int[n], new int[n]);
    int from = 0;
    for (int to = 1; to <= n; to++) {
      if (to == n || values[ranks.order[to]] != values[ranks.order[from]]) {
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
    double sum = 0;
    for (int r = 0; r < n; r++) {
      double means = (double) (above[r] - below[r]) * (y.above[r] - y.below[r]) / n / n;
      sum += Math.pow(products[r] / n - means, 2);
    }
    return sum;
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
