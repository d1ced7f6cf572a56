package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A curved regressor: the product of two columns, or the hinge max(0, x - knot) of one, which is
 * turned over below the column's middle so that it is zero on most rows.
 *
 * @param other the second column of a product, or {@link #HINGE}
 */
@Internal
public record Term(int column, int other, float knot, boolean upward) implements Serializable {
  /** Stands for a fitted linear index, in place of a column. */
  public static final int INDEX = -1;

  /** Knots that follow a curve into its tails. */
  public static final List<Double> FINE = List.of(.02, .1, .3, .5, .7, .9, .98);

  /** Knots for one bend or two. */
  public static final List<Double> COARSE = List.of(.15, .5, .85);

  private static final int HINGE = -2; // in place of a second column
  private static final int SAMPLE = 512; // values; a knot needs no exact quantile

  /** Hinges at quantiles of the values, but none that would be a straight line. */
  public static List<Term> hinges(int column, float[] values, List<Double> quantiles) {
    float[] sorted = Indices.take(values, Indices.spread(SAMPLE, values.length));
    Arrays.sort(sorted);
    return quantiles.stream()
        .map(q -> sorted[(int) (q * sorted.length)])
        .distinct()
        .filter(knot -> knot > sorted[0] && knot < sorted[sorted.length - 1])
        .map(knot -> new Term(column, HINGE, knot, knot >= sorted[sorted.length / 2]))
        .toList();
  }

  /** The squares of the columns and the products of their pairs. */
  public static List<Term> products(int[] columns) {
    List<Term> terms = new ArrayList<>();
    for (int a = 0; a < columns.length; a++) {
      for (int b = 0; b <= a; b++) {
        terms.add(new Term(columns[a], columns[b], 0, true));
      }
    }
    return terms;
  }

  /** The one or two columns that it is made of. */
  public IntStream columns() {
    return other == HINGE ? IntStream.of(column) : IntStream.of(column, other);
  }

  /** The values of several terms. */
  public static List<float[]> values(List<Term> terms, IntFunction<float[]> columns) {
    return terms.stream().map(term -> term.values(columns)).toList();
  }

  private float[] values(IntFunction<float[]> columns) {
    float[] x = columns.apply(column);
    if (other != HINGE) {
      return Vectors.times(x, columns.apply(other));
    }
    float[] values = new float[x.length];
    float sign = upward ? 1 : -1;
    float from = knot;
    for (int i = 0; i < x.length; i++) {
      float beyond = sign * (x[i] - from);
      values[i] = 0.5f * (beyond + Math.abs(beyond));
    }
    return values;
  }
}
