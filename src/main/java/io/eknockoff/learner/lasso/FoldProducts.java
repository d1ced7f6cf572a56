package io.eknockoff.learner.lasso;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The inner products of a table's columns within each fold, which serve any path to one response.
 */
final class FoldProducts {
  private static final int NARROW = 512; // columns, which are cheaper to take at once than to check
  private static final int STREAMED = 1500; // the same where a file's columns are too long to hold
  private static final int LONG = 100; // rows for each column of such a file

  private static final int HELD_SHARE = 10; // of the heap, for the columns of a file
  private static final int ONES = -2;
  private static final int RESPONSE = -1;

  final ColumnStore table;
  final int[][] folds;
  private final float[] response;
  private final float[] weights;
  private final Optional<float[]> roots;
  private final Map<Integer, float[][]> slices = new HashMap<>();
  private List<double[][]> whole = List.of();

  /** Each fold is given by its rows, which count by their weights. */
  FoldProducts(ColumnStore table, Target target, int[][] folds) {
    this.table = table;
    this.folds = folds;
    response = target.response()[0];
    weights = target.weights();
    roots =
        Optional.of(weights)
            .filter(any -> target.design().isWeighted())
            .map(
                own ->
                    Vectors.floats(Arrays.stream(Vectors.doubles(own)).map(Math::sqrt).toArray()));
  }

  /** Whether the products of all of a table's columns are taken at once. */
  static boolean isWhole(ColumnStore x) {
    return x.width() <= NARROW
        || (x.isInFile() && x.width() <= Math.min(STREAMED, x.rows() / LONG));
  }

  /** The weight of a fold's rows. */
  double weight(int fold) {
    return Arrays.stream(folds[fold]).mapToDouble(i -> weights[i]).sum();
  }

  /** Their weighted sum of the response. */
  double total(int fold) {
    return Arrays.stream(folds[fold]).mapToDouble(i -> (double) weights[i] * response[i]).sum();
  }

  private float[] weighed(float[] values) {
    return roots.map(own -> Vectors.times(own, values)).orElse(values);
  }

  /**
   * For each fold, the products of the columns from one on with a constant, the response and all.
   */
  List<float[][]> of(int[] columns, int from, Run run) {
    int[] all = new int[columns.length + 2];
    Arrays.setAll(all, a -> a == 0 ? ONES : a == 1 ? RESPONSE : columns[a - 2]);
    return isWhole(table) ? lookedUp(all, from + 2, run) : multiplied(all, from + 2, run);
  }

  /** The sum of a fit's squared residuals in one fold of a narrow table. */
  double squares(int fold, LinearFit fit) {
    int[] places = new int[fit.columns().length + 2];
    double[] weights = new double[places.length];
    for (int a = 0; a < places.length; a++) {
      places[a] = a < 2 ? a : fit.columns()[a - 2] - ONES;
      weights[a] = a == 0 ? fit.intercepts()[0] : a == 1 ? -1 : fit.weights()[0][a - 2];
    }
    double squares = 0;
    for (int a = 0; a < places.length; a++) {
      squares +=
          weights[a] * Vectors.dot(Indices.take(whole.get(fold)[places[a]], places), weights);
    }
    return squares;
  }

  private List<float[][]> lookedUp(int[] all, int from, Run run) {
    if (whole.isEmpty() && table.isInFile()) {
      List<float[]> first = List.of(Vectors.ones(response.length), response);
      whole = run.map(folds.length, f -> table.innerProducts(first, folds[f], roots));
    } else if (whole.isEmpty()) {
      List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(response.length), response));
      Collections.addAll(vectors, table.columns());
      vectors.replaceAll(this::weighed);
      whole = run.map(folds.length, f -> Gram.of(vectors, folds[f]));
    }
    int[] places = Arrays.stream(all).map(j -> j - ONES).toArray();
    return whole.stream()
        .map(
            gram ->
                Matrices.stack(
                    all.length - from,
                    a -> Vectors.floats(Indices.take(gram[places[from + a]], places))))
        .toList();
  }

  private List<float[][]> multiplied(int[] all, int from, Run run) {
    long room =
        table.isInFile()
            ? Math.max(1, run.memory() / HELD_SHARE / Float.BYTES / response.length)
            : all.length;
    int batch = (int) Math.min(all.length, room);
    float[][][] products = new float[folds.length][all.length - from][all.length];
    for (int top = from; top < all.length; top += batch) {
      List<float[][]> fresh =
          slices(Arrays.copyOfRange(all, top, Math.min(all.length, top + batch)), room, run);
      for (int left = 0; left < all.length; left += batch) {
        List<float[][]> others =
            slices(Arrays.copyOfRange(all, left, Math.min(all.length, left + batch)), room, run);
        List<float[][]> parts =
            run.map(
                folds.length,
                f ->
                    Gram.between(
                        Matrices.stack(fresh.size(), a -> fresh.get(a)[f]),
                        Matrices.stack(others.size(), a -> others.get(a)[f])));
        for (int f = 0; f < folds.length; f++) {
          for (int a = 0; a < fresh.size(); a++) {
            System.arraycopy(parts.get(f)[a], 0, products[f][top - from + a], left, others.size());
          }
        }
      }
    }
    return List.of(products);
  }

  /** Some vectors by fold. They are kept while there is room, and else read again each time. */
  private List<float[][]> slices(int[] some, long room, Run run) {
    slices.computeIfAbsent(ONES, key -> sliced(Vectors.ones(response.length)));
    slices.computeIfAbsent(RESPONSE, key -> sliced(response));
    int[] lacking = Arrays.stream(some).filter(j -> !slices.containsKey(j)).toArray();
    float[][] values = table.columns(lacking);
    Iterator<float[][]> cut = run.map(lacking.length, a -> sliced(values[a])).iterator();
    List<float[][]> all = new ArrayList<>();
    for (int j : some) {
      all.add(slices.containsKey(j) ? slices.get(j) : cut.next());
      if (!table.isInFile() || slices.size() < room) {
        slices.put(j, all.get(all.size() - 1));
      }
    }
    return all;
  }

  private float[][] sliced(float[] values) {
    float[] all = weighed(values);
    return Stream.of(folds).map(rows -> Indices.take(all, rows)).toArray(float[][]::new);
  }
}
