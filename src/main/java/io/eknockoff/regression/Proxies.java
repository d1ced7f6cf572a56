package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Features that are noisy copies of a curve, a step or a product of other columns, with those
 * terms. Such a feature explains the term's effect on a target so well that the target's model may
 * never see the term, and the search for neighbours, which follows lines, does not either.
 *
 * <p>One {@link CurveScreen} serves many features, by looking at the sum of their residuals.
 */
@Internal
public record Proxies(Map<Integer, List<Term>> terms) {
  /** No feature is one. */
  public static final Proxies NONE = new Proxies(Map.of());

  private static final int ROWS_EACH =
      50; // for each feature in a sum, so that its term still shows
  private static final int MOST_SUMS = 4; // each costs a screen
  private static final int SUSPECTS = 48; // of each kind, which are then checked for each feature
  private static final int TRIED =
      2; // columns, and pairs, among which a feature's terms are sought
  private static final double SEEN = 0.5; // of a term's square that a screen's plain shapes catch
  private static final double SHARED =
      0.25; // of a whole column, that a term behind several copies explains
  private static final double UNSEEN = 0.3; // a smaller correlation does not make a neighbour
  private static final double SIGNIFICANT = 4; // above the chi-squared that chance reaches once

  /**
   * Checks some columns.
   *
   * @param requests the most important first
   * @param leastShare of what its model leaves of a column, that its terms must explain
   */
  public static Proxies find(
      CurveScreen screen,
      Metric metric,
      List<Neighbours.Request> requests,
      List<NodewiseFit> models,
      double leastShare,
      Run run) {
    ColumnStore x = screen.sample();
    int size =
        Math.max(Math.max(1, x.rows() / ROWS_EACH), (requests.size() + MOST_SUMS - 1) / MOST_SUMS);
    Map<Integer, List<Term>> found = new TreeMap<>();
    for (int from = 0; from < requests.size(); from += size) {
      List<Neighbours.Request> some =
          requests.subList(from, Math.min(requests.size(), from + size));
      List<NodewiseFit> fits = models.subList(from, from + some.size());
      List<List<float[]>> probes =
          run.map(some.size(), r -> probes(x, some.get(r).column(), fits.get(r)));
      List<float[]> all = probes.stream().flatMap(List::stream).toList();
      float[] sum = Vectors.combine(Vectors.doubles(Vectors.ones(all.size())), all);
      CurveScreen.Suspects suspects = screen.of(sum, new int[0], true, SUSPECTS + some.size(), run);
      Screened screened =
          new Screened(
              screen,
              metric.on(screen),
              suspects,
              run.map(suspects.products().size(), a -> screen.product(suspects.products().get(a))),
              screen.sample().columns(suspects.curved()));
      Iterator<List<Term>> terms =
          run.map(
                  some.size(),
                  r -> screened.terms(some.get(r), fits.get(r), probes.get(r), leastShare))
              .iterator();
      some.forEach(request -> found.put(request.column(), terms.next()));
    }
    found.values().removeIf(List::isEmpty);
    return new Proxies(found);
  }

  /** The suspects of one screen, with the values of their products and curved columns. */
  private record Screened(
      CurveScreen screen,
      Metric metric,
      CurveScreen.Suspects suspects,
      List<float[]> products,
      float[][] curved) {
    /** One feature's terms; none unless it is a proxy. */
    List<Term> terms(
        Neighbours.Request request, NodewiseFit model, List<float[]> probes, double leastShare) {
      ColumnStore x = screen.sample();
      int column = request.column();
      List<Term> terms =
          search(
              screen,
              metric,
              column,
              model,
              parents(request, probes.get(0), leastShare),
              leastShare);
      if (terms.isEmpty() && probes.size() > 1) {
        // Its neighbours may be copies of the same term, and then leave little of it.
        List<int[]> shared =
            parents(request, probes.get(1), SHARED).stream()
                .filter(own -> areUnseen(x, column, own))
                .toList();
        terms = search(screen, metric, column, NodewiseFit.CONSTANT, shared, SHARED);
      }
      return terms.isEmpty() ? known(x, column, model) : terms;
    }

    /**
     * The suspects that explain enough of one feature's residual, beyond a line and beyond chance.
     */
    private List<int[]> parents(Neighbours.Request request, float[] probe, double leastShare) {
      int n = probe.length;
      double chance = 2 * Math.log(screen.sample().width());
      int[] columns = suspects.curved();
      float[] curves = new float[columns.length];
      for (int c = 0; c < curves.length; c++) {
        boolean allowed = !ArrayUtils.contains(request.barred(), columns[c]);
        curves[c] = allowed ? screen.beyondLine(columns[c], curved[c], probe) : 0;
      }
      float[] pairs = new float[products.size()];
      for (int a = 0; a < pairs.length; a++) {
        boolean allowed =
            Arrays.stream(suspects.products().get(a))
                .noneMatch(j -> ArrayUtils.contains(request.barred(), j));
        pairs[a] = allowed ? (float) (Math.pow(Vectors.dot(products.get(a), probe), 2) / n) : 0;
      }
      double enough = SEEN * leastShare * n;
      int[] alone = Indices.largest(curves, TRIED, (float) Math.max(enough, chance + SIGNIFICANT));
      int[] paired =
          Indices.largest(pairs, TRIED, (float) Math.max(enough, 2 * chance + SIGNIFICANT));
      return Stream.concat(
              Arrays.stream(alone).mapToObj(c -> new int[] {columns[c]}),
              Indices.take(suspects.products(), paired).stream())
          .toList();
    }
  }

  private static List<Term> search(
      CurveScreen screen,
      Metric metric,
      int column,
      NodewiseFit model,
      List<int[]> parents,
      double leastShare) {
    if (parents.isEmpty()) {
      return List.of();
    }
    ColumnStore x = screen.sample();
    List<float[]> vectors = model.regressors(x::column, x.rows());
    Collections.addAll(vectors, x.columns(Indices.union(parents.toArray(int[][]::new))));
    int forced = vectors.size();
    int worth = metric.design().dependence().worth(metric.weigh(x.column(column)));
    List<Term> terms =
        new TermSearch(screen, vectors, x.column(column), metric, 0, worth).among(parents).terms();
    vectors.addAll(Term.values(terms, x::column));
    vectors.add(x.column(column));
    ForwardSelection fit = new ForwardSelection(vectors, forced);
    double before = fit.rss();
    fit.grow(x.rows(), 0, 0, terms.size());
    if (terms.isEmpty() || fit.rss() >= (1 - leastShare) * before) {
      return List.of();
    }
    // A search stops while a little is left, which further knots take up.
    List<Term> all = new ArrayList<>(terms);
    for (int parent : Term.columnsOf(terms)) {
      all.add(Term.ONE.times(Ramp.line(parent)));
      boolean curved =
          terms.stream().anyMatch(term -> Arrays.equals(term.columns(), new int[] {parent}));
      all.addAll(Term.hinges(parent, x.column(parent), curved ? Term.FINE : List.of()));
    }
    return all;
  }

  /** The columns that the terms are made of. */
  public int[] parents() {
    return Term.columnsOf(terms.values().stream().flatMap(List::stream).toList());
  }

  /** A column's model with its terms, but for those that involve a barred column. */
  public NodewiseFit added(ColumnStore x, Neighbours.Request request, NodewiseFit model) {
    List<Term> own =
        terms.getOrDefault(request.column(), List.of()).stream()
            .filter(term -> !term.involves(request.barred()))
            .toList();
    return own.isEmpty() ? model : model.with(own, x, request.column());
  }

  /** What its model leaves of a column; and if it has neighbours, the column itself. */
  private static List<float[]> probes(ColumnStore x, int column, NodewiseFit model) {
    float[] left = model.probe(x, column);
    return model.neighbours().length == 0
        ? List.of(left)
        : List.of(left, CurveScreen.probe(x.column(column)));
  }

  /** The strong terms that a column's model has already, of columns that no line links to it. */
  private static List<Term> known(ColumnStore x, int column, NodewiseFit model) {
    return model.terms().stream()
        .limit(model.strong())
        .filter(
            term -> !term.involves(new int[] {Term.INDEX}) && areUnseen(x, column, term.columns()))
        .toList();
  }

  /** Whether no line links some columns to another. */
  private static boolean areUnseen(ColumnStore x, int column, int[] others) {
    return Arrays.stream(others).allMatch(other -> x.closeness(column, other) < UNSEEN);
  }
}
