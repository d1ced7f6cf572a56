package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds, for many columns at once, the few others that predict each: forward selection, with one
 * matrix product a round to screen all candidates. The cost is linear in the table's width.
 */
@Internal
public final class Neighbours {
  private static final int SCREENED = 16;
  private static final int MOST = 60;
  private static final int ROUNDS = 8;
  private static final int MOST_BENT = 4;
  private static final double BENT_SHARE = 0.05;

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
   * @param bent columns whose size, rather than whose value, goes with the residual or its spread
   * @param spread the largest correlation of the residual's size with another column's size
   */
  public record Found(
      int[] columns,
      double[] weights,
      float[] residual,
      boolean diffuse,
      int[] bent,
      double spread) {}

  private final Design design;
  private final double leastShare;
  private final double threshold;

  /**
   * A neighbour must be significant among all columns, and explain {@code leastShare} of what is
   * left.
   */
  public Neighbours(Design design, double leastShare) {
    this.design = design;
    this.leastShare = leastShare;
    double log = Math.log(Math.max(20, design.width()));
    threshold = 2 * log - 2 * Math.log(log);
  }

  /** The neighbours of any number of columns. */
  public List<int[]> of(List<Request> requests, Run run) {
    List<int[]> neighbours = new ArrayList<>();
    while (neighbours.size() < requests.size()) {
      linear(
              requests.subList(
                  neighbours.size(), Math.min(requests.size(), neighbours.size() + design.batch())),
              run)
          .forEach(found -> neighbours.add(found.columns()));
      run.progress("Neighbours", neighbours.size(), requests.size());
    }
    return neighbours;
  }

  /** The linear model of each of a batch of columns. */
  public List<Found> linear(List<Request> requests, Run run) {
    List<Found> found = new ArrayList<>();
    requests.forEach(
        request ->
            found.add(
                new Found(
                    new int[0],
                    new double[1],
                    design.columns()[request.column],
                    false,
                    new int[0],
                    0)));
    int[] open = Indices.range(requests.size());
    for (int round = 0; round < ROUNDS && open.length > 0; round++) {
      int[] now = open;
      float[][] products =
          design.products(
              Arrays.stream(now).mapToObj(r -> found.get(r).residual).toArray(float[][]::new));
      List<Found> next =
          run.map(now.length, i -> improve(requests.get(now[i]), found.get(now[i]), products[i]));
      open =
          Indices.take(
              now,
              Indices.where(
                  now.length, i -> next.get(i).columns.length > found.get(now[i]).columns.length));
      for (int i = 0; i < now.length; i++) {
        found.set(now[i], next.get(i));
      }
    }
    return found;
  }

  private Found improve(Request request, Found before, float[] products) {
    int n = design.rows();
    for (int j = 0; j < products.length; j++) {
      products[j] = Math.abs(products[j]);
    }
    for (int j : Indices.union(request.barred, before.columns)) {
      products[j] = 0;
    }
    double left = Vectors.dot(before.residual, before.residual);
    float significant = (float) Math.sqrt(threshold * left);
    double weak = 0;
    for (float product : products) {
      weak += product > significant ? product * product : 0;
    }
    boolean stalled =
        Indices.largest(products, 1, (float) Math.sqrt(leastShare * n * left)).length == 0;
    // Neighbours that seem to explain more than is left are near copies, and any one stands in for
    // the rest.
    boolean diffuse =
        before.diffuse
            || (stalled
                && left > 0.4 * n
                && weak / n > 1.5 * leastShare * n
                && weak / n < 1.1 * left);
    double share = diffuse ? 0 : leastShare;
    // A candidate's partial correlation exceeds this plain one, once there are neighbours to
    // overlap with.
    double needed =
        Math.sqrt(Math.max(share, threshold / (n + threshold)) * n * left)
            * (before.columns.length == 0 ? 0.99 : 0.3);
    int[] pool = Indices.union(before.columns, Indices.largest(products, SCREENED, (float) needed));
    if (pool.length == before.columns.length) {
      return before;
    }
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(n)));
    vectors.addAll(Arrays.asList(Indices.take(design.columns(), pool)));
    vectors.add(design.columns()[request.column]);
    Stepwise fit = new Stepwise(vectors, 1 + before.columns.length);
    int[] kept =
        Indices.union(
            Indices.range(1 + before.columns.length),
            fit.grow(n, threshold, share, Math.min(MOST, n / 8) - before.columns.length));
    double[] weights = fit.weights();
    return new Found(
        Arrays.stream(kept).skip(1).map(a -> pool[a - 1]).toArray(),
        Indices.take(weights, kept),
        Vectors.minus(design.columns()[request.column], Vectors.combine(weights, vectors)),
        diffuse,
        before.bent,
        0);
  }

  /**
   * The same, with the columns that a straight line cannot see: x in x squared, or both factors of
   * a product.
   */
  public List<Found> withBent(List<Request> requests, Run run) {
    List<Found> found = linear(requests, run);
    int n = design.rows();
    float[][] probes = new float[2 * found.size() + 1][];
    for (int r = 0; r < found.size(); r++) {
      probes[2 * r] = found.get(r).residual;
      probes[2 * r + 1] = Vectors.centre(Vectors.abs(found.get(r).residual));
    }
    probes[probes.length - 1] = Vectors.ones(n);
    float[][] products = design.absoluteProducts(probes);
    float[] scales = products[probes.length - 1];
    for (int j = 0; j < scales.length; j++) {
      double variance = 1 - Math.pow(scales[j] / n, 2);
      scales[j] = variance > 1e-3 ? (float) (1 / (variance * n)) : 0;
    }
    return run.map(
        found.size(),
        r -> {
          float[] ofMean = shares(products[2 * r], scales, probes[2 * r], requests.get(r));
          float[] ofSpread =
              shares(products[2 * r + 1], scales, probes[2 * r + 1], requests.get(r));
          float floor = (float) Math.max(BENT_SHARE, 2 * threshold / n);
          int[] spreading = Indices.largest(ofSpread, MOST_BENT, floor);
          Found linear = found.get(r);
          return new Found(
              linear.columns,
              linear.weights,
              linear.residual,
              linear.diffuse,
              Indices.union(Indices.largest(ofMean, MOST_BENT / 2, floor), spreading),
              spreading.length == 0 ? 0 : Math.sqrt(ofSpread[spreading[0]]));
        });
  }

  /** Turns inner products into squared correlations. */
  private static float[] shares(float[] products, float[] scales, float[] probe, Request request) {
    float own = (float) (1 / Math.max(1e-12, Vectors.dot(probe, probe)));
    for (int j = 0; j < products.length; j++) {
      products[j] *= products[j] * scales[j] * own;
    }
    for (int j : request.barred) {
      products[j] = 0;
    }
    return products;
  }
}
