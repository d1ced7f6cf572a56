package io.eknockoff.diagnostics;

import io.eknockoff.data.Features;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/**
 * Finds the columns of which one is a linear function of the others. A few odd rows, or a rare or
 * missing level that two categories share, can make such an equation out of unrelated columns, or
 * one out of two; so it must hold without them, and only what it then needs takes part.
 *
 * @param unitOf each column's unit
 */
record Dependencies(Features features, int[] unitOf, Nesting nesting) {
  /** In so few rows, columns may agree or differ by accident. */
  static final int FEW_ROWS = 10;

  /** A residual variance that is only rounding. */
  static final double DEPENDENT = 1e-5;

  private static final double TAKES_PART = 5e-3; // a weight that stands above that residual
  private static final double LEVEL_STEP =
      0.25; // standard deviations between levels; dropped rows blur less
  private static final double EXACT =
      1e-9; // a residual variance in double, so that one odd row still shows
  private static final double FAR =
      3; // standard deviations, which at most a ninth of the rows pass
  private static final double ALIKE = 0.9; // the correlation of twins without their far rows
  private static final double USUAL = 4; // times the mean leverage, which ordinary rows stay under
  private static final int MOST_RECHECKED = 30; // columns; more are too many to tie, even if parted

  /** Weights of standardised columns that add up to zero; the last is determined by the others. */
  private record Equation(int[] columns, double[] weights) {}

  /** A category's missing level, or a rare one. */
  static boolean isIncidental(Features features, int position) {
    Column column = features.columns().get(position);
    return column.kind() == Column.Kind.LEVEL
        && (column.labels().contains("") || column.mean() * features.rows() < FEW_ROWS);
  }

  /** Whether two close standardised columns owe that to a few far rows, and differ in the rest. */
  static boolean agreeByOddRows(float[] a, float[] b) {
    int[] odd = Indices.where(a.length, i -> Math.abs(a[i]) > FAR);
    if (2 * Arrays.stream(odd).mapToDouble(i -> a[i] * a[i]).sum() < a.length) {
      return false;
    }
    int[] rest = Indices.minus(Indices.range(a.length), odd);
    float[] first = Indices.take(a, rest);
    float[] second = Indices.take(b, rest);
    // Two rare columns that are otherwise constant have only those rows to be judged by.
    return !(isSparse(first) && isSparse(second))
        && Math.abs(Vectors.dot(rescaled(first), rescaled(second))) < ALIKE * rest.length;
  }

  /** Standardised anew, however little of the spread the far rows have left. */
  private static float[] rescaled(float[] values) {
    double[] wide = Vectors.doubles(values);
    return Column.describe("", wide, List.of()).standardise(wide);
  }

  private static boolean isSparse(float[] values) {
    float[] sorted = values.clone();
    Arrays.sort(sorted);
    return Indices.where(sorted.length, i -> sorted[i] != sorted[sorted.length / 2]).length
        < FEW_ROWS;
  }

  /**
   * The columns that take part in each equation among some, given all inner products.
   *
   * @param asFound whether to take the equations as they hold in all rows, with no second look
   */
  List<int[]> among(double[][] gram, int[] columns, boolean asFound) {
    Stream<Equation> found =
        equations(Matrices.take(gram, columns), columns).stream()
            .filter(one -> units(one.columns) > 1);
    if (asFound) {
      return found.map(Equation::columns).toList();
    }
    return found
        .flatMap(one -> nesting.areLevels(one.columns) ? Stream.of(one) : rechecked(one).stream())
        .map(one -> nesting.areLevels(one.columns) ? nesting.tied(one.columns) : parts(one))
        .filter(parts -> units(parts) > 1)
        .toList();
  }

  private long units(int[] columns) {
    return Arrays.stream(columns).map(j -> unitOf[j]).distinct().count();
  }

  private static List<Equation> equations(double[][] gram, int[] columns) {
    double[][] factor = Matrices.cholesky(gram, DEPENDENT);
    List<Equation> all = new ArrayList<>();
    for (int a : Indices.where(gram.length, b -> factor[b][b] == 0 && gram[b][b] > 0)) {
      double[] weights = Arrays.copyOf(Matrices.solve(factor, Arrays.copyOf(gram[a], a)), a + 1);
      weights[a] = -1;
      int[] used = Indices.where(a + 1, b -> Math.abs(weights[b]) > TAKES_PART);
      all.add(new Equation(Indices.take(columns, used), Indices.take(weights, used)));
    }
    return all;
  }

  /**
   * The equations among its columns, without the rows that make a direction nearly by themselves.
   */
  private List<Equation> rechecked(Equation found) {
    int[] columns = found.columns;
    if (columns.length > MOST_RECHECKED) {
      return List.of(found);
    }
    List<float[]> values = List.of(features.store().columns(columns));
    int n = features.rows();
    double[][] factor = Matrices.cholesky(Gram.precise(values), EXACT);
    double[] leverages = new double[n];
    double[] row = new double[columns.length];
    for (int i = 0; i < n; i++) {
      for (int a = 0; a < row.length; a++) {
        double rest = values.get(a)[i];
        for (int b = 0; b < a; b++) {
          rest -= factor[a][b] * row[b];
        }
        row[a] = factor[a][a] > 0 ? rest / factor[a][a] : 0;
        leverages[i] += row[a] * row[a];
      }
    }
    double high = Math.max(1.0 / FEW_ROWS, USUAL * columns.length / n);
    int[] ordinary = Indices.where(n, i -> leverages[i] < high);
    if (ordinary.length == n || ordinary.length < 2 * columns.length) {
      return List.of(found);
    }
    return equations(
        Gram.precise(values.stream().map(own -> rescaled(Indices.take(own, ordinary))).toList()),
        columns);
  }

  /** Without the categories that take part only by a few rows, or by their missing level. */
  private int[] parts(Equation equation) {
    Map<Integer, Double> steps = new HashMap<>();
    List<Column> all = features.columns();
    for (int a = 0; a < equation.columns.length; a++) {
      steps.put(equation.columns[a], equation.weights[a] / all.get(equation.columns[a]).scale());
    }
    IntPredicate matters =
        j -> {
          if (all.get(j).kind() != Column.Kind.LEVEL) {
            return true;
          }
          int[] levels =
              Arrays.stream(features.units().get(unitOf[j]).columns())
                  .filter(
                      k ->
                          all.get(k).name().equals(all.get(j).name())
                              && !all.get(k).labels().contains(""))
                  .toArray();
          // The rows that count otherwise than those of one level do, for the level that has
          // fewest.
          IntToDoubleFunction apart =
              k ->
                  Arrays.stream(levels)
                      .filter(
                          other ->
                              Math.abs(steps.getOrDefault(other, 0.0) - steps.getOrDefault(k, 0.0))
                                  > LEVEL_STEP)
                      .mapToDouble(other -> all.get(other).mean() * features.rows())
                      .sum();
          return Math.round(Arrays.stream(levels).mapToDouble(apart).min().orElse(0)) >= FEW_ROWS;
        };
    Map<String, Boolean> judged = new HashMap<>();
    return Arrays.stream(equation.columns)
        .filter(j -> judged.computeIfAbsent(all.get(j).name(), name -> matters.test(j)))
        .toArray();
  }
}
