package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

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
public record NodewiseFit(
    int[] neighbours,
    double[] index,
    List<Term> terms,
    int strong,
    double[] weights,
    boolean strained)
    implements Serializable {
  private static final double THRESHOLD = 8; // a squared t that one null term in 200 passes
  private static final int MOST_TERMS = 20; // and one for as many rows; bounds each test's cost
  private static final int HINGED = 12; // leading neighbours; with the products, 80 candidates
  private static final int MULTIPLIED = 8; // leading neighbours whose 36 products are tried

  // A warning is due if curves take this share of the residual, or its spread varies this much.
  private static final double STRAINED_SHARE = 0.25;
  private static final double STRAINED_SPREAD = 0.3;
  private static final int STRAINED_ROWS = 100; // with fewer, chance alone does that
  private static final int DISCRETE = 10; // a column of so few values is always uneven

  /** The mean of a standardised column given nothing. */
  static final NodewiseFit CONSTANT =
      new NodewiseFit(new int[0], new double[1], List.of(), 0, new double[1], false);

  /** Fits a model for each request. */
  public static List<NodewiseFit> fit(
      ColumnStore x, List<Neighbours.Request> requests, double leastShare, Run run) {
    return fit(x, Optional.empty(), requests, leastShare, run);
  }

  /** The same by generalised least squares, if the table comes with a whitened copy. */
  public static List<NodewiseFit> fit(
      ColumnStore x,
      Optional<WhitenedTable> white,
      List<Neighbours.Request> requests,
      double leastShare,
      Run run) {
    Neighbours search = new Neighbours(x, leastShare);
    List<NodewiseFit> models = new ArrayList<>();
    for (List<Neighbours.Request> some : Indices.batches(requests, x.perPass())) {
      List<Neighbours.Linear> lines =
          white
              .map(table -> lines(x, table, some, leastShare, run))
              .orElseGet(() -> search.linear(some, run));
      List<Neighbours.Bent> bent = search.bent(some, lines, run);
      IntFunction<NodewiseFit> curve =
          r -> curve(x, white, some.get(r).column(), lines.get(r), bent.get(r), leastShare);
      models.addAll(run.map(some.size(), curve));
      run.progress("Feature models", models.size(), requests.size());
    }
    return models;
  }

  /** The lines that are found among whitened columns, on the scale of the given ones. */
  private static List<Neighbours.Linear> lines(
      ColumnStore x,
      WhitenedTable white,
      List<Neighbours.Request> requests,
      double leastShare,
      Run run) {
    List<Neighbours.Linear> found =
        new Neighbours(white.store(), leastShare, white::worth).linear(requests, run);
    return run.map(
        found.size(),
        r -> {
          Neighbours.Linear line = found.get(r);
          int column = requests.get(r).column();
          double[] weights =
              white.restore(
                  line.columns(), ArrayUtils.remove(line.weights(), 0), white.column(column));
          float[] mean = straight(line.columns(), weights).mean(x::column, x.rows());
          return new Neighbours.Linear(
              line.columns(), weights, Vectors.minus(x.column(column), mean), line.diffuse());
        });
  }

  /** A column's model from a straight one, with curves of its neighbours alone. */
  static NodewiseFit around(ColumnStore x, int column, int[] near, double[] weights) {
    float[] y = x.column(column);
    float[] line = straight(near, weights).mean(x::column, y.length);
    return curve(
        x,
        Optional.empty(),
        column,
        new Neighbours.Linear(near, weights, Vectors.minus(y, line), false),
        new Neighbours.Bent(new int[0], 0),
        0);
  }

  private static NodewiseFit curve(
      ColumnStore x,
      Optional<WhitenedTable> white,
      int column,
      Neighbours.Linear line,
      Neighbours.Bent bent,
      double leastShare) {
    float[] y = x.column(column);
    int n = white.map(table -> table.worth(column)).orElse(y.length);
    int[] near = line.columns();
    NodewiseFit straight = straight(near, line.weights());
    if (near.length == 0 && bent.columns().length == 0) {
      return straight;
    }
    float[] index = Vectors.minus(y, line.residual());
    List<Term> tried =
        new ArrayList<>(Term.hinges(Term.INDEX, index, near.length == 0 ? List.of() : Term.FINE));
    for (int j : Indices.union(Indices.first(near, HINGED), bent.columns())) {
      boolean fine = ArrayUtils.contains(bent.columns(), j);
      tried.addAll(Term.hinges(j, x.column(j), fine ? Term.FINE : Term.COARSE));
    }
    tried.addAll(Term.products(Indices.union(Indices.first(near, MULTIPLIED), bent.columns())));
    List<float[]> vectors = straight.regressors(x::column, y.length);
    int forced = vectors.size();
    vectors.addAll(Term.values(tried, j -> j == Term.INDEX ? index : x.column(j)));
    vectors.add(y);
    ForwardSelection fit =
        new ForwardSelection(
            white
                .map(table -> List.of(table.metric().weigh(vectors.toArray(float[][]::new))))
                .orElse(vectors),
            forced);
    double before = fit.rss();
    int most = Math.min(MOST_TERMS, n / MOST_TERMS);
    int[] strong = fit.grow(n, THRESHOLD, leastShare, most);
    int[] taken = Indices.union(strong, fit.grow(n, THRESHOLD, 0, most - strong.length));
    boolean odd = fit.rss() < (1 - STRAINED_SHARE) * before || bent.spread() > STRAINED_SPREAD;
    boolean strained = odd && n >= STRAINED_ROWS && Vectors.levels(y, DISCRETE).length == 0;
    List<Term> terms = Arrays.stream(taken).mapToObj(a -> tried.get(a - forced)).toList();
    double[] weights = Indices.take(fit.weights(), Indices.union(Indices.range(forced), taken));
    return new NodewiseFit(near, line.weights(), terms, strong.length, weights, strained);
  }

  /** The straight model that this one bends. */
  NodewiseFit straight() {
    return straight(neighbours, index);
  }

  private static NodewiseFit straight(int[] neighbours, double[] weights) {
    return new NodewiseFit(neighbours, weights, List.of(), 0, weights, false);
  }

  /** The model of a column with more strong terms, fitted anew. */
  NodewiseFit with(List<Term> more, ColumnStore x, int column) {
    List<Term> all = Stream.concat(more.stream(), terms.stream()).toList();
    List<float[]> vectors =
        new NodewiseFit(neighbours, index, all, 0, weights, true).regressors(x::column, x.rows());
    vectors.add(x.column(column));
    double[] refitted = new ForwardSelection(vectors, vectors.size() - 1).weights();
    return new NodewiseFit(neighbours, index, all, strong + more.size(), refitted, true);
  }

  /** A constant, the neighbours, and the terms, on any rows. */
  public List<float[]> regressors(IntFunction<float[]> columns, int rows) {
    List<float[]> regressors = new ArrayList<>(List.of(Vectors.ones(rows)));
    Arrays.stream(neighbours).mapToObj(columns).forEach(regressors::add);
    if (!terms.isEmpty()) {
      float[] fitted = Vectors.combine(index, regressors);
      regressors.addAll(Term.values(terms, j -> j == Term.INDEX ? fitted : columns.apply(j)));
    }
    return regressors;
  }

  /** What it leaves of its column, standardised and without far outliers. */
  float[] probe(ColumnStore x, int column) {
    return CurveScreen.probe(Vectors.minus(x.column(column), mean(x::column, x.rows())));
  }

  /** The fitted mean on any rows. */
  public float[] mean(IntFunction<float[]> columns, int rows) {
    return Vectors.combine(weights, regressors(columns, rows));
  }
}
