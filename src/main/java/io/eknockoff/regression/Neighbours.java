package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Peaks;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Finds, for many columns at once, the few others that predict each: forward selection, with one
 * matrix product a round to screen all candidates. The cost is linear in the table's width.
 */
@Internal
public final class Neighbours {
  private static final int SCREENED = 16; // candidates a round; their Gram matrix stays small
  private static final int ROUNDS = 8; // passes over the table; nearly all columns end in three
  static final int MOST = 60; // neighbours, which bounds the cost of each test
  private static final int LEAST_WIDTH = 20; // the threshold's formula needs 2 log p well above 2
  private static final double OVERLAP = 0.3; // of a partial correlation that a plain one may show
  private static final double SLACK = 0.99; // the same before any neighbour, for rounding
  private static final int MOST_BENT = 4; // columns, whose products are then all tried
  private static final double BENT_SHARE = 0.05; // less than this cannot carry a false selection
  private static final double FLAT = 1e-3; // a column whose size varies less is a balanced binary

  // Weak neighbours all count if this much of the column is left, and their squared correlations
  // sum
  // to well over one neighbour's share, but not to more than is left, as near copies' would.
  private static final double DIFFUSE_LEFT = 0.4;
  private static final double DIFFUSE_SHARES = 1.5;
  private static final double DIFFUSE_EXCESS = 1.1;

  /** The rows that each regressor of a least-squares fit needs, so that it does not fit noise. */
  public static final int ROWS_EACH = 8;

  /**
   * A column to explain.
   *
   * @param barred columns that may not be used, itself among them
   */
  public record Request(int column, int[] barred) {}

  /**
   * A column's linear model, whose first weight is the intercept.
   *
   * @param diffuse whether weak, unrelated neighbours together explain much of it, so that all
   *     count
   */
  public record Linear(int[] columns, double[] weights, float[] residual, boolean diffuse) {}

  /**
   * What a straight line cannot see: x in x squared, or both factors of a product.
   *
   * @param columns those whose size, rather than whose value, goes with the residual or its spread
   * @param spread the largest correlation of the residual's size with another column's size
   */
  public record Bent(int[] columns, double spread) {}

  private final ColumnStore x;
  private final double leastShare;
  private final double threshold;
  private final IntUnaryOperator worth;

  /**
   * A neighbour must explain {@code leastShare} of what is left, and its squared t-statistic must
   * pass 2 log p - 2 log log p, which few of p null columns do.
   */
  public Neighbours(ColumnStore x, double leastShare) {
    this(x, leastShare, column -> x.rows());
  }

  /** The same, where a column may be worth fewer independent rows than the table has. */
  Neighbours(ColumnStore x, double leastShare, IntUnaryOperator worth) {
    this(x, leastShare, worth, threshold(x.width()));
  }

  private Neighbours(ColumnStore x, double leastShare, IntUnaryOperator worth, double threshold) {
    this.x = x;
    this.worth = worth;
    this.leastShare = leastShare;
    this.threshold = threshold;
  }

  /** The squared t-statistic that a neighbour needs among so many columns. */
  static double threshold(int width) {
    double log = Math.log(Math.max(LEAST_WIDTH, width));
    return 2 * log - 2 * Math.log(log);
  }

  /** The neighbours of any number of a store's columns, however little each explains. */
  public static List<int[]> of(ColumnStore x, List<Request> requests, Run run) {
    List<int[]> neighbours = new ArrayList<>();
    try (Scope scope = new Scope()) {
      Neighbours search = new Neighbours(x.resident(scope), 0);
      for (List<Request> some : Indices.batches(requests, x.perPass())) {
        search.linear(some, run).forEach(found -> neighbours.add(found.columns));
        run.progress("Neighbours", neighbours.size(), requests.size());
      }
    }
    return neighbours;
  }

  /** The linear model of each of a batch of columns. */
  public List<Linear> linear(List<Request> requests, Run run) {
    return each(
        requests,
        some -> search(Indices.take(requests, some), run),
        (r, near) -> {
          Linear own = among(near).search(List.of(near.request()), run.nested()).get(0);
          return new Linear(near.inTable(own.columns), own.weights, own.residual, own.diffuse);
        },
        run);
  }

  /** Answers the requests for variants within their vicinities, and the others together. */
  private <T> List<T> each(
      List<Request> requests,
      Function<int[], List<T>> together,
      BiFunction<Integer, Vicinity, T> alone,
      Run run) {
    int[] linked = Indices.where(requests.size(), r -> x.isLinked(requests.get(r).column));
    int[] others = Indices.minus(Indices.range(requests.size()), linked);
    List<Peaks> closest = x.closest(columnsOf(Indices.take(requests, linked)));
    Iterator<T> near =
        run.map(
                linked.length,
                a ->
                    alone.apply(linked[a], Vicinity.of(x, requests.get(linked[a]), closest.get(a))))
            .iterator();
    Iterator<T> far = (others.length == 0 ? List.<T>of() : together.apply(others)).iterator();
    return requests.stream().map(one -> x.isLinked(one.column) ? near.next() : far.next()).toList();
  }

  private static int[] columnsOf(List<Request> requests) {
    return requests.stream().mapToInt(Request::column).toArray();
  }

  private Neighbours among(Vicinity near) {
    return new Neighbours(
        near.store(), leastShare, place -> worth.applyAsInt(near.columns()[place]), threshold);
  }

  private List<Linear> search(List<Request> requests, Run run) {
    Linear[] found = new Linear[requests.size()];
    Arrays.setAll(
        found, r -> new Linear(new int[0], new double[1], x.column(requests.get(r).column), false));
    int[] open = Indices.range(found.length);
    for (int round = 0; round < ROUNDS && open.length > 0; round++) {
      int[] now = open;
      Linear[] old = found.clone();
      boolean known =
          round == 0
              && x.isInFile()
              && requests.stream().allMatch(one -> kept(one) <= ColumnStore.CLOSEST);
      List<Peaks> peaks =
          known
              ? x.closest(columnsOf(requests))
              : peaks(Indices.take(requests, now), Indices.take(List.of(old), now));
      run.forEach(
          now.length,
          i -> found[now[i]] = improve(requests.get(now[i]), old[now[i]], peaks.get(i)));
      open =
          Arrays.stream(now).filter(r -> found[r].columns.length > old[r].columns.length).toArray();
    }
    return List.of(found);
  }

  /** The largest products of some lines' residuals with the columns. */
  private List<Peaks> peaks(List<Request> requests, List<Linear> lines) {
    double[][] gram = x.gram().orElse(null);
    if (gram == null) {
      return Peaks.of(
          x, Matrices.stack(lines.size(), r -> lines.get(r).residual), r -> kept(requests.get(r)));
    }
    List<Peaks> peaks = new ArrayList<>();
    for (int r = 0; r < lines.size(); r++) {
      Linear line = lines.get(r);
      double[] products = gram[requests.get(r).column].clone();
      for (int a = 0; a < line.columns.length; a++) {
        Vectors.axpy(-line.weights[a + 1], gram[line.columns[a]], products);
      }
      peaks.add(Peaks.of(Vectors.floats(products), kept(requests.get(r))));
    }
    return peaks;
  }

  /** The products that a round needs; more that are significant would rule out weak neighbours. */
  private int kept(Request request) {
    return request.barred.length + MOST + SCREENED + (int) (DIFFUSE_EXCESS * x.rows() / threshold);
  }

  private Linear improve(Request request, Linear before, Peaks products) {
    int n = x.rows();
    Peaks others = products.without(Indices.union(request.barred, before.columns));
    double rss = Vectors.dot(before.residual, before.residual);
    int rows = worth.applyAsInt(request.column);
    boolean diffuse = before.diffuse || isDiffuse(others.sizes(), rss, rows);
    double share = diffuse ? 0 : leastShare;
    double needed = Math.sqrt(Math.max(share, threshold / (rows + threshold)) * n * rss);
    float floor = (float) (needed * (before.columns.length == 0 ? SLACK : OVERLAP));
    int[] pool = Indices.union(before.columns, others.largest(SCREENED, floor));
    if (pool.length == before.columns.length) {
      return before;
    }
    float[] y = x.column(request.column);
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(n)));
    Collections.addAll(vectors, x.columns(pool));
    vectors.add(y);
    int forced = 1 + before.columns.length;
    int[] all = ArrayUtils.add(pool, request.column);
    // The columns are centred, so the constant has no product with them.
    ForwardSelection fit =
        x.gram()
            .map(
                gram ->
                    new ForwardSelection(
                        vectors.size(),
                        (a, b) -> a > 0 && b > 0 ? gram[all[a - 1]][all[b - 1]] : a == b ? n : 0,
                        forced))
            .orElseGet(() -> new ForwardSelection(vectors, forced));
    int[] added =
        fit.grow(rows, threshold, share, Math.min(MOST, n / ROWS_EACH) - before.columns.length);
    int[] kept = Indices.union(Indices.range(forced), added);
    double[] weights = fit.weights();
    int[] columns = Arrays.stream(kept).skip(1).map(a -> pool[a - 1]).toArray();
    float[] residual = Vectors.minus(y, Vectors.combine(weights, vectors));
    return new Linear(columns, Indices.take(weights, kept), residual, diffuse);
  }

  private boolean isDiffuse(float[] sizes, double rss, int rows) {
    int n = x.rows();
    float significant = (float) Math.sqrt(threshold * rss * n / rows);
    double weak = 0;
    for (float size : sizes) {
      weak += size > significant ? size * size : 0;
    }
    return Indices.largest(sizes, 1, (float) Math.sqrt(leastShare * n * rss)).length == 0
        && rss > DIFFUSE_LEFT * n
        && weak / n > DIFFUSE_SHARES * leastShare * n
        && weak / n < DIFFUSE_EXCESS * rss;
  }

  /** What the linear models of a batch of columns miss. */
  public List<Bent> bent(List<Request> requests, List<Linear> found, Run run) {
    return each(
        requests,
        some -> bent(Indices.take(requests, some), Indices.take(found, some)),
        (r, near) -> {
          Bent own = among(near).bent(List.of(near.request()), List.of(found.get(r))).get(0);
          return new Bent(near.inTable(own.columns), own.spread);
        },
        run);
  }

  private List<Bent> bent(List<Request> requests, List<Linear> found) {
    int n = x.rows();
    float[][] probes = new float[2 * found.size() + 1][];
    for (int r = 0; r < found.size(); r++) {
      probes[2 * r] = unit(found.get(r).residual.clone());
      probes[2 * r + 1] = unit(Vectors.centre(Vectors.abs(found.get(r).residual)));
    }
    probes[probes.length - 1] = Vectors.ones(n);
    float floor = (float) Math.sqrt(Math.max(BENT_SHARE, 2 * threshold / n));
    Peaks.Collector best =
        new Peaks.Collector(
            2 * found.size(), v -> MOST_BENT + requests.get(v / 2).barred.length, floor);
    x.scan(
        probes,
        ColumnStore.Form.SIZES,
        (from, products) -> best.accept(from, correlations(products, n)));
    List<Peaks> peaks = best.peaks();
    List<Bent> bent = new ArrayList<>();
    for (int r = 0; r < found.size(); r++) {
      Peaks mean = peaks.get(2 * r).without(requests.get(r).barred);
      Peaks size = peaks.get(2 * r + 1).without(requests.get(r).barred);
      int[] spreading = size.largest(MOST_BENT, floor);
      bent.add(
          new Bent(
              Indices.union(mean.largest(MOST_BENT / 2, floor), spreading),
              spreading.length == 0 ? 0 : size.at(spreading[0])));
    }
    return bent;
  }

  private static float[] unit(float[] vector) {
    return Vectors.scale(
        vector, (float) (1 / Math.sqrt(Math.max(Float.MIN_NORMAL, Vectors.dot(vector, vector)))));
  }

  /** Turns products with the columns' sizes into correlations; the last are those of a constant. */
  private static float[][] correlations(float[][] products, int n) {
    float[] scales = products[products.length - 1];
    for (int j = 0; j < scales.length; j++) {
      double variance = 1 - scales[j] / n * scales[j] / n;
      scales[j] = variance > FLAT ? (float) (1 / Math.sqrt(variance * n)) : 0;
    }
    return Matrices.stack(products.length - 1, v -> Vectors.times(products[v], scales));
  }
}
