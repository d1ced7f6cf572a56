package io.eknockoff.method.loss;

import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a linear model misses of a target: a bend along its own index, and hinges and products of
 * its strongest columns. Left in the residual, these would be credited to any feature that is
 * curved alike.
 *
 * @param index the weights of a refined index, one for each column; empty unless it is bent
 */
record Curvature(int[] columns, double[] index, List<Term> terms) {
  static final int LEAST_ROWS = 200; // with fewer, the outer hinges rest on under four rows
  private static final int MOST_ROWS = 50_000; // bounds the search's cost
  private static final int SEARCHED = 150; // strongest columns, with 11,000 products
  private static final int SCREENED = 120; // products, and hinges, that each round fits exactly
  private static final int ROUNDS = 3; // each costs a Gram matrix of those
  private static final double THRESHOLD = 12; // a squared t that one null term in 2000 passes
  private static final int MOST_TERMS = 40; // a round, each of which every test pays for
  private static final int ROWS_PER_TERM = 60; // so that all rounds use a twentieth of the rows
  private static final List<Double> KNOTS = List.of(.1, .3, .5, .7, .9); // see a bend
  private static final double BENT = 20.5; // the 0.999 quantile of chi-squared, for five knots
  private static final double RIDGE = 1.01; // settles the index's scale, which the link can undo
  private static final double ROUNDING = 1e-5; // a share of a sum of squares that floats blur
  private static final double BLURRED = 100 * ROUNDING; // one that they blur by a hundredth

  /**
   * Whether there are enough rows. With fewer, the search fits noise, and null p-values come out
   * too small.
   */
  static boolean isSearched(int rows, int columns) {
    return rows >= LEAST_ROWS && columns <= Math.min(MOST_ROWS, rows) / Neighbours.ROWS_EACH;
  }

  /**
   * Searches beside a linear fit.
   *
   * @param residual the fit's working residual
   * @param roots the square roots of the rows' weights
   * @param refine whether the index may be refitted through its link, which suits numeric targets
   */
  static Curvature find(
      ColumnStore table,
      int[] columns,
      double[] weights,
      float[] residual,
      float[] roots,
      boolean refine) {
    int[] strongest =
        Indices.take(columns, Indices.largest(Vectors.abs(Vectors.floats(weights)), SEARCHED, 0));
    if (!isSearched(table.rows(), columns.length) || strongest.length == 0) {
      return new Curvature(columns, new double[0], List.of());
    }
    int[] rows = Indices.spread(MOST_ROWS, table.rows());
    Map<Integer, float[]> sampled = new HashMap<>();
    IntFunction<float[]> x =
        j ->
            rows.length == table.rows()
                ? table.column(j)
                : sampled.computeIfAbsent(j, key -> Indices.take(table.column(key), rows));
    List<float[]> linear = Arrays.stream(columns).mapToObj(x).toList();
    List<float[]> base = new ArrayList<>(List.of(Vectors.ones(rows.length)));
    base.addAll(linear);
    float[] r = Indices.take(residual, rows);
    float[] y = Vectors.combine(weights, linear);
    boolean bent = refine && isBent(base, y, r);
    Vectors.axpy(1, r, y);
    double[] index = bent ? refined(linear, refined(linear, weights, y), y) : new double[0];
    base.addAll(hinges(Vectors.combine(bent ? index : weights, linear), Term.FINE));

    // The base holds the index, so y and r give one fit; beside a giant effect, floats blur y's.
    float[] target = Vectors.dot(r, r) < BLURRED * Vectors.dot(y, y) ? r : y;
    return new Curvature(
        columns, index, search(x, strongest, base, target, Indices.take(roots, rows)));
  }

  /** Forward selection in rounds, each among the terms that best match the residual. */
  private static List<Term> search(
      IntFunction<float[]> x, int[] columns, List<float[]> base, float[] r, float[] roots) {
    int n = r.length;
    UnaryOperator<float[]> weigh = vector -> Vectors.times(vector, roots);
    List<float[]> taken = new ArrayList<>(base.stream().map(weigh).toList());
    List<Term> terms = new ArrayList<>();
    List<Term> candidates = List.of();
    // The first term must beat the best of as many null ones: 2 log of their number, and a margin.
    double opening = 2 * Math.log(Math.pow(columns.length + 2.0 * KNOTS.size(), 2)) + 2;
    for (int round = 0; round <= ROUNDS; round++) {
      List<float[]> vectors = new ArrayList<>(taken);
      int forced = vectors.size();
      Term.values(candidates, x).forEach(values -> vectors.add(weigh.apply(values)));
      vectors.add(weigh.apply(r));
      ForwardSelection fit = new ForwardSelection(vectors, forced);
      int[] first = fit.grow(n, terms.isEmpty() ? opening : THRESHOLD, 0, 1);
      int more = first.length * Math.min(MOST_TERMS, n / ROWS_PER_TERM);
      for (int a : Indices.union(first, fit.grow(n, THRESHOLD, 0, more))) {
        terms.add(candidates.get(a - forced));
        taken.add(vectors.get(a));
      }
      if (round == ROUNDS || (round > 0 && first.length == 0)) {
        break;
      }
      float[] rest = Vectors.minus(weigh.apply(r), Vectors.combine(fit.weights(), vectors));
      candidates = promising(x, columns, weigh.apply(rest));
    }
    return terms;
  }

  /** The products and the hinges that are most correlated with a residual. */
  private static List<Term> promising(IntFunction<float[]> x, int[] columns, float[] residual) {
    float[][] values = Matrices.stack(columns.length, a -> x.apply(columns[a]));
    float[][] squares = Matrices.map(values, column -> Vectors.times(column, column));
    float[][] sums = Gram.between(Matrices.map(values, v -> Vectors.times(v, residual)), values);
    float[][] norms = Gram.between(squares, squares);
    float[] scores = new float[columns.length * (columns.length + 1) / 2];
    List<Term> hinges = new ArrayList<>();
    for (int a = 0; a < columns.length; a++) {
      hinges.addAll(Term.hinges(columns[a], values[a], Term.FINE));
      for (int b = 0; b <= a; b++) {
        scores[a * (a + 1) / 2 + b] = sums[a][b] * sums[a][b] / (norms[a][b] + (float) ROUNDING);
      }
    }
    float[] gains = new float[hinges.size()];
    for (int h = 0; h < gains.length; h++) {
      float[] bend = Vectors.centre(Term.values(hinges.subList(h, h + 1), x).get(0));
      // The column itself is in the model, so only what the hinge adds to it counts.
      double own = Vectors.dot(bend, x.apply(hinges.get(h).column()));
      double length = Vectors.dot(bend, bend);
      double added = Math.max(BLURRED * length, length - own * own / bend.length);
      gains[h] = (float) (Math.pow(Vectors.dot(bend, residual), 2) / added);
    }
    List<Term> products =
        Indices.take(Term.products(columns), Indices.largest(scores, SCREENED, 0));
    List<Term> bends = Indices.take(hinges, Indices.largest(gains, SCREENED, 0));
    return Stream.concat(products.stream(), bends.stream()).toList();
  }

  boolean isPresent() {
    return index.length > 0 || !terms.isEmpty();
  }

  private static List<float[]> hinges(float[] index, List<Double> knots) {
    return Term.values(Term.hinges(Term.INDEX, index, knots), j -> index);
  }

  private static boolean isBent(List<float[]> base, float[] index, float[] r) {
    List<float[]> vectors = new ArrayList<>(base);
    vectors.addAll(hinges(index, KNOTS));
    vectors.add(r);
    ForwardSelection fit = new ForwardSelection(vectors, base.size());
    double before = fit.rss();
    fit.grow(r.length, 0, 0, KNOTS.size());
    return (before - fit.rss()) * (r.length - vectors.size()) > BENT * fit.rss();
  }

  /** One Gauss-Newton step for y = g(index), with g piecewise linear. */
  private static double[] refined(List<float[]> linear, double[] weights, float[] y) {
    float[] index = Vectors.combine(weights, linear);
    List<Term> knots = Term.hinges(Term.INDEX, index, KNOTS);
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(y.length), index));
    vectors.addAll(Term.values(knots, j -> index));
    int link = vectors.size();
    vectors.add(y);
    double[] pieces = new ForwardSelection(vectors, link).weights();
    float[] slope = Vectors.shift(new float[y.length], (float) pieces[1]);
    for (int k = 0; k < knots.size(); k++) {
      float change = (float) (knots.get(k).upward() ? pieces[k + 2] : -pieces[k + 2]);
      for (int i = 0; i < slope.length; i++) {
        slope[i] += vectors.get(k + 2)[i] > 0 ? change : 0;
      }
    }
    vectors.addAll(link, linear.stream().map(column -> Vectors.times(column, slope)).toList());
    double[][] gram = Gram.of(vectors);
    int size = vectors.size() - 1;
    IntStream.range(link, size).forEach(a -> gram[a][a] *= RIDGE);
    double[][] factor = Matrices.cholesky(Arrays.copyOf(gram, size), ROUNDING);
    double[] step = Matrices.solve(factor, Arrays.copyOf(gram[size], size));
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
  List<float[]> controls(IntFunction<float[]> masked, float[] score) {
    if (score.length < LEAST_ROWS) {
      return List.of();
    }
    float[] bent = bent(masked, score);
    return Stream.concat(hinges(bent, Term.FINE).stream(), Term.values(terms, masked).stream())
        .toList();
  }

  /**
   * What the curves add to a fit. Whatever of that is straight in the index, or in the curves' own
   * columns, is left to a linear model.
   */
  float[] part(ColumnStore x, float[] score, float[] residual, UnaryOperator<float[]> weigh) {
    List<float[]> curves = controls(x::column, score);
    List<float[]> all = new ArrayList<>(curves);
    all.add(Vectors.ones(score.length));
    Collections.addAll(all, x.columns(columns));
    float[] part =
        Vectors.combine(Arrays.copyOf(weights(all, residual, weigh), curves.size()), all);
    List<float[]> own =
        new ArrayList<>(List.of(Vectors.ones(score.length), bent(x::column, score)));
    terms.stream().flatMapToInt(Term::columns).distinct().forEach(j -> own.add(x.column(j)));
    return Vectors.minus(part, Vectors.combine(weights(own, part, weigh), own));
  }

  private static double[] weights(
      List<float[]> regressors, float[] y, UnaryOperator<float[]> weigh) {
    List<float[]> vectors = Stream.concat(regressors.stream(), Stream.of(y)).map(weigh).toList();
    return new ForwardSelection(vectors, regressors.size()).weights();
  }

  private float[] bent(IntFunction<float[]> x, float[] score) {
    return index.length == 0
        ? score
        : Vectors.combine(index, Arrays.stream(columns).mapToObj(x).toList());
  }
}
