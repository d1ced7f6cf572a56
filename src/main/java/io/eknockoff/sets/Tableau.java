package io.eknockoff.sets;

import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A ridge regression on a changing few of p columns. For k of them, adding or removing one costs k
 * p, and the gain of every column in any one's place costs p.
 */
final class Tableau {
  /** The share of the response that a long run of updates blurs, so that no fit is exact. */
  static final double ROUNDING = 1e-12;

  private final double[][] gram;
  // For each column: its square and its product with the response, beside the model's columns.
  private final double[] squares;
  private final double[] products;
  private final List<Slot> terms = new ArrayList<>();
  private final int most;
  private final double floor;
  private double rss;

  /** One of the model's columns, with its weight in the response and in every other column. */
  private static final class Slot {
    final int column;
    final double[] inColumns;
    final double[] inverse;
    double weight;

    Slot(int column, double[] inColumns, int most) {
      this.column = column;
      this.inColumns = inColumns;
      inverse = new double[most];
    }
  }

  Tableau(Regression problem, int most) {
    this.most = most;
    gram = problem.gram();
    squares = IntStream.range(0, gram.length).mapToDouble(j -> gram[j][j]).toArray();
    products = problem.products().clone();
    rss = problem.squares();
    floor = ROUNDING * rss;
  }

  void add(int column, double ridge) {
    int k = terms.size();
    double[] own = gram[column].clone();
    double[] shared = new double[k];
    for (int a = 0; a < k; a++) {
      shared[a] = terms.get(a).inColumns[column];
      Vectors.axpy(-shared[a], gram[terms.get(a).column], own);
    }
    double pivot = squares[column] + ridge;
    Slot added = new Slot(column, own, most);
    added.weight = products[column] / pivot;
    rss -= products[column] * added.weight;
    shift(own, -1 / pivot, -added.weight);
    scale(own, 1 / pivot);
    for (int a = 0; a < k; a++) {
      Slot term = terms.get(a);
      Vectors.axpy(-shared[a], own, term.inColumns);
      addTo(term.inverse, shared[a] / pivot, shared, k);
      term.weight -= shared[a] * added.weight;
      term.inverse[k] = -shared[a] / pivot;
      added.inverse[a] = term.inverse[k];
    }
    added.inverse[k] = 1 / pivot;
    terms.add(added);
  }

  /** Removes the term at a place; the later ones move up. */
  void remove(int place) {
    rss = rss(place);
    Slot gone = terms.remove(place);
    double pivot = 1 / gone.inverse[place];
    shift(gone.inColumns, pivot, gone.weight * pivot);

    for (Slot term : terms) {
      double share = -term.inverse[place] * pivot;
      Vectors.axpy(share, gone.inColumns, term.inColumns);
      addTo(term.inverse, share, gone.inverse, terms.size() + 1);
      term.weight += share * gone.weight;
      System.arraycopy(term.inverse, place + 1, term.inverse, place, terms.size() - place);
    }
  }

  private void shift(double[] direction, double bySquare, double byProduct) {
    for (int j = 0; j < squares.length; j++) {
      squares[j] += bySquare * direction[j] * direction[j];
    }
    Vectors.axpy(byProduct, direction, products);
  }

  private static void addTo(double[] sums, double weight, double[] values, int length) {
    for (int a = 0; a < length; a++) {
      sums[a] += weight * values[a];
    }
  }

  private static void scale(double[] values, double by) {
    for (int j = 0; j < values.length; j++) {
      values[j] *= by;
    }
  }

  /** The penalised residual sum of squares without the term at a place, or with all at -1. */
  double rss(int without) {
    Slot term = without < 0 ? null : terms.get(without);
    return Math.max(floor, rss)
        + (term == null ? 0 : term.weight * term.weight / term.inverse[without]);
  }

  /** Every column's square and product with the response, beside all terms but that one. */
  void open(int without, double[] ownSquares, double[] ownProducts) {
    Slot term = without < 0 ? null : terms.get(without);
    double[] direction = term == null ? squares : term.inColumns;
    double pivot = term == null ? 0 : 1 / term.inverse[without];
    double weight = term == null ? 0 : term.weight * pivot;
    for (int j = 0; j < squares.length; j++) {
      ownSquares[j] = squares[j] + pivot * direction[j] * direction[j];
    }
    for (int j = 0; j < squares.length; j++) {
      ownProducts[j] = products[j] + weight * direction[j];
    }
  }
}
