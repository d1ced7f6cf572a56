package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The terms that {@link TermSearch} tries next, each fitted to the residual as if it stood alone.
 */
final class TermProposals {
  private static final int MOST_FACTORS = 3; // trees are better at more
  private static final int PRODUCTS = 8; // new ones a round, each of which costs several scans
  private static final int SWEEPS = 2; // over a product's factors, after which few ends move
  private static final double LEAST_PRODUCT = 9; // chi-squared; better ends seldom triple it
  private static final double LEAST_NEW = 4; // of a ramp's worth, on a column without terms
  // A product's factors start as the column, its middle, and its lower and upper halves.
  private static final double[][] SHAPES = {{0, 1}, {0.1, 0.9}, {0.05, 0.5}, {0.5, 0.95}};

  private final ColumnStore x;
  private final float[] roots;
  private final Map<Integer, RampScan> scans = new HashMap<>();
  private final Map<Integer, List<Ramp>> shapes = new HashMap<>();

  /** Every vector here is weighted by the roots. */
  TermProposals(ColumnStore x, float[] roots) {
    this.x = x;
    this.roots = roots;
  }

  RampScan scan(int column) {
    return scans.computeIfAbsent(column, j -> new RampScan(j, x.column(j)));
  }

  float[] values(Term term) {
    return term.weighted(x::column, roots);
  }

  /**
   * Further bends in the terms that there are, their parts, and new ramps and products.
   *
   * @param pool the columns that new terms may be made of
   * @param triples whose products are tried at once, since they have no pair to grow from
   */
  List<Term> beside(
      List<Term> terms, int[] pool, List<int[]> triples, float[] residual, double noise) {
    Set<Term> proposed = new LinkedHashSet<>();
    Set<List<Integer>> bent = new HashSet<>();
    for (Term term : terms) {
      for (Ramp factor : term.factors()) {
        Term parent = term.without(factor);
        List<Integer> place = new ArrayList<>(parent.factors().stream().map(Ramp::column).toList());
        place.add(factor.column());
        if (bent.add(place)) {
          proposed.addAll(ramps(parent, factor.column(), residual, noise, -Double.MAX_VALUE));
        }
        proposed.add(parent);
      }
    }
    int[] curved = Term.columnsOf(terms);
    for (int column : pool) {
      boolean old = ArrayUtils.contains(curved, column);
      proposed.addAll(
          ramps(Term.ONE, column, residual, noise, old ? -Double.MAX_VALUE : LEAST_NEW));
      proposed.addAll(Term.hinges(column, x.column(column), old ? Term.FINE : List.of()));
    }
    for (Term product : products(terms, pool, residual)) {
      proposed.add(product);
      Term better = product;
      for (int sweep = 0; sweep < SWEEPS; sweep++) {
        better = refined(better, residual, noise);
      }
      proposed.add(better);
    }
    for (int[] triple : triples) {
      // The first shapes are the whole column and its middle; a constant column has none.
      for (int shape = 0; shape < 2; shape++) {
        int at = shape;
        Term product =
            Arrays.stream(triple)
                .mapToObj(this::shapes)
                .flatMap(own -> own.stream().skip(at).limit(1))
                .reduce(Term.ONE, Term::times, (a, b) -> a);
        Collections.addAll(proposed, product, refined(product, residual, noise));
      }
    }
    proposed.remove(Term.ONE);
    terms.forEach(proposed::remove);
    return List.copyOf(proposed);
  }

  /** Ramps between neighbouring quantiles, which together can follow any curve of a column. */
  List<Term> pieces(int column, int count) {
    return IntStream.range(0, count)
        .mapToObj(k -> scan(column).between((double) k / count, (k + 1.0) / count))
        .flatMap(Optional::stream)
        .distinct()
        .map(Term.ONE::times)
        .toList();
  }

  private List<Term> ramps(Term parent, int column, float[] residual, double noise, double least) {
    float[] weights = values(parent);
    return Stream.of(false, true)
        .flatMap(beyond -> scan(column).best(weights, residual, noise, beyond).stream())
        .filter(found -> found.worth() > least)
        .map(found -> parent.times(found.ramp()))
        .toList();
  }

  /** The term with each factor in turn moved to where it explains a residual best. */
  Term refined(Term term, float[] residual, double noise) {
    Term best = term;
    for (Ramp factor : term.factors()) {
      float[] values = values(best);
      double gain = Math.pow(Vectors.dot(values, residual), 2) / Vectors.dot(values, values);
      RampScan scan = scan(factor.column());
      Term parent = best.without(factor);
      best =
          scan.best(values(parent), residual, noise, false)
              .filter(found -> found.worth() > gain / noise - scan.price(factor))
              .map(found -> parent.times(found.ramp()))
              .orElse(best);
    }
    return best;
  }

  private List<Ramp> shapes(int column) {
    return shapes.computeIfAbsent(
        column,
        j ->
            Stream.of(SHAPES)
                .flatMap(ends -> scan(j).between(ends[0], ends[1]).stream())
                .distinct()
                .toList());
  }

  /** The products of two shapes, or of a shape and a term, with the largest robust score tests. */
  private List<Term> products(List<Term> terms, int[] pool, float[] residual) {
    List<Ramp> factors = Arrays.stream(pool).mapToObj(this::shapes).flatMap(List::stream).toList();
    if (factors.isEmpty()) {
      return List.of();
    }
    List<Term> parents = new ArrayList<>(factors.stream().map(Term.ONE::times).toList());
    terms.stream().filter(term -> term.factors().size() < MOST_FACTORS).forEach(parents::add);
    float[][] values = Term.values(parents, x::column).toArray(float[][]::new);
    float[] scores = new float[parents.size() * factors.size()];
    float[] probe = Vectors.standardised(Vectors.times(residual, roots));
    float[][] squares = Matrices.map(values, own -> Vectors.times(own, own));
    float[][] sums = Gram.weighted(values, Arrays.copyOf(values, factors.size()), probe);
    float[][] variances =
        Gram.weighted(squares, Arrays.copyOf(squares, factors.size()), Vectors.times(probe, probe));
    for (int a = 0; a < sums.length; a++) {
      for (int b = 0; b < Math.min(a + 1, factors.size()); b++) {
        scores[a * factors.size() + b] =
            sums[a][b] * sums[a][b] / (variances[a][b] + Float.MIN_NORMAL);
      }
    }
    Map<List<Integer>, Term> best = new LinkedHashMap<>();
    int tried = PRODUCTS * SHAPES.length * SHAPES.length;
    for (int at : Indices.largest(scores, tried, (float) LEAST_PRODUCT)) {
      Term term = parents.get(at / factors.size()).times(factors.get(at % factors.size()));
      best.putIfAbsent(term.factors().stream().map(Ramp::column).toList(), term);
    }
    return best.values().stream().limit(PRODUCTS).toList();
  }
}
