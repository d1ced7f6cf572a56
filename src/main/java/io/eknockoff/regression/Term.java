package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Expansion;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** A curved regressor: a product of ramps, such as a hinge, a step, or two columns multiplied. */
@Internal
public record Term(List<Ramp> factors) implements Serializable {
  /** Stands for a fitted linear index, in place of a column. */
  public static final int INDEX = -1;

  /** Knots that follow a curve into its tails. */
  public static final List<Double> FINE = List.of(.02, .1, .3, .5, .7, .9, .98);

  /** Knots for one bend or two. */
  public static final List<Double> COARSE = List.of(.15, .5, .85);

  /** The empty product. */
  public static final Term ONE = new Term(List.of());

  private static final int SAMPLE = 512; // values; a knot needs no exact quantile

  /**
   * Hinges at quantiles of the values, but none that would be a straight line. Those below the
   * middle are turned over, so that each is zero on most rows.
   */
  public static List<Term> hinges(int column, float[] values, List<Double> quantiles) {
    float[] sorted = Indices.take(values, Indices.spread(SAMPLE, values.length));
    Arrays.sort(sorted);
    return quantiles.stream()
        .map(q -> sorted[(int) (q * sorted.length)])
        .distinct()
        .filter(knot -> knot > sorted[0] && knot < sorted[sorted.length - 1])
        .map(knot -> ONE.times(Ramp.hinge(column, knot, knot >= sorted[sorted.length / 2])))
        .toList();
  }

  /** The columns themselves. */
  public static List<Term> lines(int[] columns) {
    return Arrays.stream(columns).mapToObj(j -> ONE.times(Ramp.line(j))).toList();
  }

  /** The squares of the columns and the products of their pairs. */
  public static List<Term> products(int[] columns) {
    List<Term> terms = new ArrayList<>();
    for (int a = 0; a < columns.length; a++) {
      for (int b = 0; b <= a; b++) {
        terms.add(ONE.times(Ramp.line(columns[a])).times(Ramp.line(columns[b])));
      }
    }
    return terms;
  }

  /** The term with one more factor. The order of multiplying makes no difference. */
  public Term times(Ramp factor) {
    return new Term(
        Stream.concat(factors.stream(), Stream.of(factor))
            .sorted(
                Comparator.comparingInt(Ramp::column)
                    .thenComparing(Ramp::low)
                    .thenComparing(Ramp::high))
            .toList());
  }

  /** The product of its other factors. */
  public Term without(Ramp factor) {
    List<Ramp> rest = new ArrayList<>(factors);
    rest.remove(factor);
    return new Term(List.copyOf(rest));
  }

  /** The columns that it is made of, each once. */
  public int[] columns() {
    return factors.stream().mapToInt(Ramp::column).distinct().toArray();
  }

  /** The columns of several terms, each once. */
  public static int[] columnsOf(List<Term> terms) {
    return terms.stream()
        .flatMap(t -> t.factors.stream())
        .mapToInt(Ramp::column)
        .distinct()
        .toArray();
  }

  /** Whether it is made of any of some columns. */
  public boolean involves(int[] columns) {
    return factors.stream().anyMatch(factor -> ArrayUtils.contains(columns, factor.column()));
  }

  /** The values of several terms, of which none is empty. */
  public static List<float[]> values(List<Term> terms, IntFunction<float[]> columns) {
    return terms.stream()
        .map(
            term ->
                term.factors.stream()
                    .map(factor -> factor.values(columns.apply(factor.column())))
                    .reduce(Vectors::times)
                    .orElseThrow())
        .toList();
  }

  /** Its values, each times its row's weight. The weights are not changed, and may be returned. */
  public float[] weighted(IntFunction<float[]> columns, float[] weights) {
    float[] product = weights;
    for (Ramp factor : factors) {
      product = Vectors.times(product, factor.values(columns.apply(factor.column())));
    }
    return product;
  }

  /** Several terms as further columns of a table. */
  public static List<Expansion.Derived> derived(List<Term> terms, ColumnStore x) {
    float[] ones = Vectors.ones(x.rows());
    return terms.stream()
        .map(term -> new Expansion.Derived(term.weighted(x::column, ones), term.columns()))
        .toList();
  }

  // A record's own are generated at their first use, which takes a twentieth of a short run.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Term term && factors.equals(term.factors);
  }

  @Override
  public int hashCode() {
    return factors.hashCode();
  }
}
