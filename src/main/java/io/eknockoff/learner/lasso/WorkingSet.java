package io.eknockoff.learner.lasso;

import io.eknockoff.runtime.Indices;
import java.util.Arrays;

/** The columns that the solvers may use. It only grows, and the unpenalised columns come first. */
final class WorkingSet {
  private final int[] places;
  private final int free;
  private int[] columns = {};

  WorkingSet(int width, int[] unpenalised) {
    places = new int[width];
    Arrays.fill(places, -1);
    free = unpenalised.length;
    add(unpenalised);
  }

  void add(int[] more) {
    columns = Indices.union(columns, more);
    for (int place = 0; place < columns.length; place++) {
      places[columns[place]] = place;
    }
  }

  int[] columns() {
    return columns;
  }

  int size() {
    return columns.length;
  }

  boolean isComplete() {
    return columns.length == places.length;
  }

  /** The penalised columns that are not among the given ones. */
  int[] without(int[] given) {
    return Indices.minus(Arrays.copyOfRange(columns, free, columns.length), given);
  }

  /** A fit's weights, by place. */
  double[][] weights(LinearFit fit) {
    double[][] weights = new double[fit.weights().length][columns.length];
    for (int k = 0; k < weights.length; k++) {
      for (int j = 0; j < fit.columns().length; j++) {
        weights[k][places[fit.columns()[j]]] = fit.weights()[k][j];
      }
    }
    return weights;
  }

  /** The penalty of each place: none for a free column, and infinite for a barred one. */
  double[] penalties(double penalty, int[] barred) {
    double[] penalties = new double[columns.length];
    Arrays.fill(penalties, free, columns.length, penalty);
    for (int column : barred) {
      if (places[column] >= 0) {
        penalties[places[column]] = Double.POSITIVE_INFINITY;
      }
    }
    return penalties;
  }

  boolean holds(int column) {
    return places[column] >= 0;
  }
}
