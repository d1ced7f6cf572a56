package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Least squares that adds one regressor at a time: a Cholesky factorisation with pivots. */
@Internal
public final class ForwardSelection {
  /** A regressor with less than this share of its square outside the others adds only rounding. */
  static final double DEPENDENT = 2e-5;

  private final IntFunction<double[]> rows;
  private final double[] diagonal;
  private final int target;
  private final double[] squares;
  private final double[] products;
  private final List<double[]> factor = new ArrayList<>();
  private final List<Integer> chosen = new ArrayList<>();

  /** Regresses the last vector on the first {@code forced}; those between are candidates. */
  public ForwardSelection(List<float[]> vectors, int forced) {
    this(Gram.of(vectors), forced);
  }

  private ForwardSelection(double[][] gram, int forced) {
    this(gram.length, (a, b) -> gram[a][b], forced);
  }

  /** The same from inner products, of which it asks only for the rows that it takes. */
  ForwardSelection(int size, Matrices.Entry gram, int forced) {
    rows =
        a -> {
          double[] row = new double[size];
          for (int b = 0; b < size; b++) {
            row[b] = gram.at(a, b);
          }
          return row;
        };
    target = size - 1;
    diagonal = IntStream.range(0, size).mapToDouble(a -> gram.at(a, a)).toArray();
    squares = diagonal.clone();
    products = rows.apply(target);
    for (int a = 0; a < forced; a++) {
      if (isFree(a)) {
        take(a);
      }
    }
  }

  private boolean isFree(int a) {
    return squares[a] > DEPENDENT * diagonal[a];
  }

  /** The fall in the residual sum of squares that a candidate would bring. */
  double gain(int a) {
    return isFree(a) && !isExact() ? products[a] * products[a] / squares[a] : 0;
  }

  /** Whether only rounding is left to explain. */
  boolean isExact() {
    return !isFree(target);
  }

  /** How many regressors it holds. */
  int size() {
    return chosen.size();
  }

  /** The positions that it holds from one on, in the order taken. */
  int[] chosenFrom(int first) {
    return chosen.stream().mapToInt(a -> a).filter(a -> a >= first).toArray();
  }

  /** The rise in the residual sum of squares without each of those, which were taken last. */
  double[] lossesFrom(int first) {
    int[] own = chosenFrom(first);
    int before = chosen.size() - own.length;
    double[][] inverse =
        Matrices.invertLower(
            Matrices.of(
                own.length, own.length, (i, j) -> j > i ? 0 : factor.get(before + j)[own[i]]));
    double[] weights = weights();
    double[] losses = new double[own.length];
    for (int t = 0; t < own.length; t++) {
      double[] column = Matrices.column(inverse, t);
      losses[t] = weights[own[t]] * weights[own[t]] / Vectors.dot(column, column);
    }
    return losses;
  }

  /** Lets go of a regressor, by undoing the steps back to it. */
  void drop(int a) {
    int place = chosen.indexOf(a);
    List<Integer> later = List.copyOf(chosen.subList(place + 1, chosen.size()));
    while (chosen.size() > place) {
      chosen.remove(chosen.size() - 1);
      double[] column = factor.remove(factor.size() - 1);
      for (int b = 0; b < column.length; b++) {
        squares[b] += column[b] * column[b];
        products[b] += column[b] * column[target];
      }
    }
    later.forEach(this::take);
  }

  void take(int a) {
    double[] column = rows.apply(a);
    for (double[] earlier : factor) {
      Vectors.axpy(-earlier[a], earlier, column);
    }
    double scale = 1 / Math.sqrt(squares[a]);
    double own = column[target] * scale;
    for (int b = 0; b < column.length; b++) {
      column[b] *= scale;
      squares[b] -= column[b] * column[b];
      products[b] -= column[b] * own;
    }
    factor.add(column);
    chosen.add(a);
  }

  /**
   * Takes in the best candidate while its squared t-statistic passes the threshold and it explains
   * the given share of what is left. Returns the positions taken.
   */
  public int[] grow(int rows, double threshold, double leastShare, int most) {
    int before = chosen.size();
    while (chosen.size() - before < most && !isExact()) {
      int best = -1;
      double gain = 0;
      for (int a = 0; a < target; a++) {
        if (isFree(a) && products[a] * products[a] > gain * squares[a]) {
          best = a;
          gain = products[a] * products[a] / squares[a];
        }
      }
      if (best < 0
          || gain < leastShare * rss()
          || gain * (rows - chosen.size() - 1) <= threshold * Math.max(0, rss() - gain)) {
        break;
      }
      take(best);
    }
    return chosen.subList(before, chosen.size()).stream().mapToInt(a -> a).toArray();
  }

  /**
   * Lets go of the weakest regressor from a position on, while its squared t-statistic is under the
   * threshold: a stand-in that was taken early is not needed once what it stood for is in. Returns
   * the positions that stay.
   */
  public int[] prune(int first, int rows, double threshold) {
    while (chosenFrom(first).length > 0) {
      double[] losses = lossesFrom(first);
      int weakest = Indices.order(losses)[0];
      if (losses[weakest] * (rows - chosen.size()) > threshold * rss()) {
        break;
      }
      drop(chosenFrom(first)[weakest]);
    }
    return chosenFrom(first);
  }

  /** The residual sum of squares. */
  public double rss() {
    return Math.max(0, squares[target]);
  }

  /** The weight of every vector but the last; zero for those not taken. */
  public double[] weights() {
    double[] weights = new double[target];
    for (int k = chosen.size() - 1; k >= 0; k--) {
      double[] column = factor.get(k);
      double rest = column[target];
      for (int later : chosen.subList(k + 1, chosen.size())) {
        rest -= column[later] * weights[later];
      }
      weights[chosen.get(k)] = rest / column[chosen.get(k)];
    }
    return weights;
  }
}
