package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The mean of one column given the others: a few neighbours, and curved terms of them.
 *
 * @param index the weights of the straight model, whose fitted value the terms may bend
 * @param strong how many of the first terms each explain the share that a neighbour must
 * @param weights one for each of {@link #regressors}
 * @param strained whether the column is so far from linear with even noise that this model may be
 *     poor
 */
@Internal
public record ColumnModel(
    int[] neighbours,
    double[] index,
    List<Term> terms,
    int strong,
    double[] weights,
    boolean strained)
    implements Serializable {
  private static final double THRESHOLD = 8;
  private static final int MOST_TERMS = 20;
  private static final int HINGED = 12;
  private static final int MULTIPLIED = 8;
  private static final double STRAINED_SHARE = 0.25;
  private static final double STRAINED_SPREAD = 0.3;

  /** Fits a model for each request. */
  public static List<ColumnModel> fit(
      Design design, List<Neighbours.Request> requests, double leastShare, Run run) {
    Neighbours search = new Neighbours(design, leastShare);
    List<ColumnModel> models = new ArrayList<>();
    while (models.size() < requests.size()) {
      List<Neighbours.Request> some =
          requests.subList(
              models.size(), Math.min(requests.size(), models.size() + design.batch()));
      List<Neighbours.Found> found = search.withBent(some, run);
      models.addAll(
          run.map(
              some.size(),
              r -> curve(design.columns(), some.get(r).column(), found.get(r), leastShare)));
      run.progress("Feature models", models.size(), requests.size());
    }
    return models;
  }

  private static ColumnModel curve(
      float[][] table, int column, Neighbours.Found found, double leastShare) {
    int n = table[column].length;
    int[] near = found.columns();
    ColumnModel straight =
        new ColumnModel(near, found.weights(), List.of(), 0, found.weights(), false);
    if (near.length == 0 && found.bent().length == 0) {
      return straight;
    }
    float[] index = Vectors.minus(table[column], found.residual());
    List<Term> candidates =
        new ArrayList<>(Term.hinges(Term.INDEX, index, near.length == 0 ? List.of() : Term.FINE));
    for (int j : Indices.union(Indices.first(near, HINGED), found.bent())) {
      candidates.addAll(
          Term.hinges(j, table[j], Indices.contains(found.bent(), j) ? Term.FINE : Term.COARSE));
    }
    candidates.addAll(Term.products(Indices.union(Indices.first(near, MULTIPLIED), found.bent())));
    List<float[]> vectors = straight.regressors(j -> table[j], n);
    int forced = vectors.size();
    vectors.addAll(Term.values(candidates, j -> j == Term.INDEX ? index : table[j]));
    vectors.add(table[column]);
    Stepwise fit = new Stepwise(vectors, forced);
    double before = fit.left();
    int most = Math.min(MOST_TERMS, n / 20);
    int[] strong = fit.grow(n, THRESHOLD, leastShare, most);
    int[] taken = Indices.union(strong, fit.grow(n, THRESHOLD, 0, most - strong.length));
    boolean continuous = Vectors.levels(table[column], 10).length == 0;
    boolean strained =
        n >= 100
            && (fit.left() < (1 - STRAINED_SHARE) * before || found.spread() > STRAINED_SPREAD)
            && continuous;
    return new ColumnModel(
        near,
        found.weights(),
        Arrays.stream(taken).mapToObj(a -> candidates.get(a - forced)).toList(),
        strong.length,
        Indices.take(fit.weights(), Indices.union(Indices.range(forced), taken)),
        strained);
  }

  /** A constant, the neighbours, and the terms, on any rows. */
  public List<float[]> regressors(IntFunction<float[]> columns, int rows) {
    List<float[]> regressors = new ArrayList<>(List.of(Vectors.ones(rows)));
    for (int j : neighbours) {
      regressors.add(columns.apply(j));
    }
    if (!terms.isEmpty()) {
      float[] fitted = Vectors.combine(index, regressors);
      regressors.addAll(Term.values(terms, j -> j == Term.INDEX ? fitted : columns.apply(j)));
    }
    return regressors;
  }
}
