package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a linear model misses of a target: a bend along its own index, and hinges and products of
 * its strongest columns. Left in the residual, these would be credited to any feature that is
 * curved alike.
 *
 * @param index the weights of a refined index, one for each column; empty unless the link is
 *     clearly bent
 */
@Internal
public record Curvature(int[] columns, double[] index, List<Term> terms) {
  private static final int LEAST_ROWS = 200;

  /**
   * With fewer rows for each used column the search fits noise, and null p-values come out too
   * small.
   */
  private static final int ROWS_PER_COLUMN = 8;

  private static final int MOST_ROWS = 50_000;
  private static final double THRESHOLD = 12;
  private static final int MOST_TERMS = 40;
  private static final int ROUNDS = 3;
  private static final int SEARCHED = 150;
  private static final int SCREENED = 120;
  private static final List<Double> KNOTS = List.of(.1, .3, .5, .7, .9);

  /** The 0.999 quantile of chi-squared with one degree of freedom for each knot. */
  private static final double BENT = 20.5;

  /**
   * Searches beside a linear fit.
   *
   * @param response the target, or for classes the working response of a Newton step
   * @param roots the square roots of the rows' weights
   * @param refine whether the index may be refitted through its link, which suits numeric targets
   */
  public static Curvature find(
      float[][] table,
      int[] columns,
      double[] weights,
      float[] response,
      float[] roots,
      boolean refine) {
    int n = Math.min(MOST_ROWS, response.length);
    if (n < LEAST_ROWS || columns.length == 0 || columns.length > n / ROWS_PER_COLUMN) {
      return new Curvature(columns, new double[0], List.of());
    }
    int[] rows = IntStream.range(0, n).map(i -> (int) ((long) i * response.length / n)).toArray();
    UnaryOperator<float[]> sample =
        values -> n == response.length ? values : Indices.take(values, rows);
    Map<Integer, float[]> x = new HashMap<>();
    Arrays.stream(columns).forEach(j -> x.put(j, sample.apply(table[j])));
    List<float[]> linear = Arrays.stream(columns).mapToObj(x::get).toList();
    float[] y = sample.apply(response);
    double[] index =
        refine && isBent(linear, Vectors.combine(weights, linear), y)
            ? refined(linear, refined(linear, weights, y), y)
            : new double[0];

    int[] strongest =
        Indices.take(columns, Indices.largest(Vectors.abs(Vectors.floats(weights)), SEARCHED, 0));
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(n)));
    vectors.addAll(linear);
    vectors.addAll(hinges(Vectors.combine(index.length > 0 ? index : weights, linear), Term.FINE));
    return new Curvature(
        columns,
        index,
        strongest.length == 0
            ? List.of()
            : search(
                j -> Objects.requireNonNull(x.get(j)), strongest, vectors, y, sample.apply(roots)));
  }

  /**
   * Forward selection in rounds, each among the terms that look best against what is still left.
   */
  private static List<Term> search(
      IntFunction<float[]> x, int[] columns, List<float[]> base, float[] y, float[] roots) {
    int n = y.length;
    UnaryOperator<float[]> weigh = vector -> Vectors.times(vector, roots);
    List<float[]> taken = new ArrayList<>(base.stream().map(weigh).toList());
    List<Term> terms = new ArrayList<>();
    List<Term> candidates = List.of();
    for (int round = 0; round <= ROUNDS; round++) {
      List<float[]> vectors = new ArrayList<>(taken);
      int forced = vectors.size();
      Term.values(candidates, x).forEach(values -> vectors.add(weigh.apply(values)));
      vectors.add(weigh.apply(y));
      Stepwise fit = new Stepwise(vectors, forced);
      // The first term must stand out among all that were searched: terms that fit noise make every
      // p-value too small.
      int[] first =
          fit.grow(n, terms.isEmpty() ? 4 * Math.log(columns.length + 10.0) + 2 : THRESHOLD, 0, 1);
      int[] chosen =
          first.length == 0
              ? first
              : Indices.union(first, fit.grow(n, THRESHOLD, 0, Math.min(MOST_TERMS, n / 60)));
      for (int a : chosen) {
        terms.add(candidates.get(a - forced));
        taken.add(vectors.get(a));
      }
      if (round == ROUNDS || (round > 0 && chosen.length == 0)) {
        break;
      }
      candidates =
          promising(
              x,
              columns,
              weigh.apply(Vectors.minus(weigh.apply(y), Vectors.combine(fit.weights(), vectors))));
    }
    return terms;
  }

  /** The products and the hinges that are most correlated with a residual. */
  private static List<Term> promising(IntFunction<float[]> x, int[] columns, float[] residual) {
    float[][] values = Arrays.stream(columns).mapToObj(x).toArray(float[][]::new);
    float[][] squares =
        Stream.of(values).map(column -> Vectors.times(column, column)).toArray(float[][]::new);
    float[][] sums =
        Design.inner(
            Stream.of(values)
                .map(column -> Vectors.times(column, residual))
                .toArray(float[][]::new),
            values);
    float[][] norms = Design.inner(squares, squares);
    float[] scores = new float[columns.length * (columns.length + 1) / 2];
    int at = 0;
    for (int a = 0; a < columns.length; a++) {
      for (int b = 0; b <= a; b++) {
        scores[at++] = sums[a][b] * sums[a][b] / (norms[a][b] + 1e-6f);
      }
    }
    List<Term> promising =
        new ArrayList<>(
            Arrays.stream(Indices.largest(scores, SCREENED, 0))
                .mapToObj(Term.products(columns)::get)
                .toList());
    List<Term> hinges =
        Arrays.stream(columns)
            .boxed()
            .flatMap(j -> Term.hinges(j, x.apply(j), Term.FINE).stream())
            .toList();
    float[] gains = new float[hinges.size()];
    for (int h = 0; h < gains.length; h++) {
      float[] bend = Vectors.centre(Term.values(hinges.subList(h, h + 1), x).get(0));
      // The column itself is in the model, so only what the hinge adds to it counts.
      double own = Vectors.dot(bend, x.apply(hinges.get(h).column()));
      double length = Vectors.dot(bend, bend);
      gains[h] =
          (float)
              (Math.pow(Vectors.dot(bend, residual), 2)
                  / Math.max(1e-3 * length + 1e-9, length - own * own / bend.length));
    }
    Arrays.stream(Indices.largest(gains, SCREENED, 0)).forEach(h -> promising.add(hinges.get(h)));
    return promising;
  }

  /** Whether any curvature was found. */
  public boolean isPresent() {
    return index.length > 0 || !terms.isEmpty();
  }

  private static List<float[]> hinges(float[] index, List<Double> knots) {
    return Term.values(Term.hinges(Term.INDEX, index, knots), j -> index);
  }

  private static boolean isBent(List<float[]> linear, float[] index, float[] y) {
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(y.length)));
    vectors.addAll(linear);
    vectors.addAll(hinges(index, KNOTS));
    vectors.add(y);
    Stepwise fit = new Stepwise(vectors, 1 + linear.size());
    double before = fit.left();
    fit.grow(y.length, 0, 0, KNOTS.size());
    return (before - fit.left()) * (y.length - vectors.size()) > BENT * fit.left();
  }

  /** One Gauss-Newton step for y = g(index), with g piecewise linear. */
  private static double[] refined(List<float[]> linear, double[] weights, float[] y) {
    float[] index = Vectors.combine(weights, linear);
    List<Term> knots = Term.hinges(Term.INDEX, index, KNOTS);
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(y.length), index));
    vectors.addAll(Term.values(knots, j -> index));
    int link = vectors.size();
    vectors.add(y);
    double[] pieces = new Stepwise(vectors, link).weights();
    float[] slope = Vectors.shift(new float[y.length], (float) pieces[1]);
    for (int k = 0; k < knots.size(); k++) {
      float change = (float) (knots.get(k).upward() ? pieces[k + 2] : -pieces[k + 2]);
      for (int i = 0; i < slope.length; i++) {
        slope[i] += vectors.get(k + 2)[i] > 0 ? change : 0;
      }
    }
    vectors.remove(link);
    linear.forEach(column -> vectors.add(Vectors.times(column, slope)));
    vectors.add(y);
    double[][] gram = Grams.of(vectors);
    int size = vectors.size() - 1;
    // A little ridge settles the index's scale, which the link can undo, and collinear columns.
    for (int a = link; a < size; a++) {
      gram[a][a] *= 1.01;
    }
    double[] step =
        Dense.solve(
            Dense.cholesky(Arrays.copyOf(gram, size), 1e-5), Arrays.copyOf(gram[size], size));
    return IntStream.range(0, weights.length)
        .mapToDouble(a -> weights[a] + step[link + a])
        .toArray();
  }

  /**
   * The curved controls for testing some columns.
   *
   * @param masked the table with those columns replaced by their conditional means
   * @param score the linear score of a fit without them
   */
  public List<float[]> controls(IntFunction<float[]> masked, float[] score) {
    if (score.length < LEAST_ROWS) {
      return List.of();
    }
    List<float[]> controls =
        new ArrayList<>(
            hinges(
                index.length == 0
                    ? score
                    : Vectors.combine(index, Arrays.stream(columns).mapToObj(masked).toList()),
                Term.FINE));
    controls.addAll(Term.values(terms, masked));
    return controls;
  }
}
