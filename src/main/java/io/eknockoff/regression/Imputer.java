package io.eknockoff.regression;

import io.eknockoff.data.Features;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fills each gap with its column's fitted mean given the other features; the target plays no part.
 *
 * <p>A plain mean would leave a true feature's correlated neighbours as the only trace of it in
 * those rows, and they would be selected for that. A conditional mean leaves them nothing to add.
 */
@Internal
public final class Imputer {
  /** The columns that are searched together, so that the cost is linear. */
  public static final int WINDOW = 2000;

  private static final int ROUNDS = 4; // a gap's neighbours may have gaps, which settle by then

  private Imputer() {}

  /** Fills the gaps: for each column, the rows that hold only its mean so far. */
  public static Features fill(Features features, SortedMap<Integer, BitSet> gaps, Run run) {
    ColumnStore x = features.store();
    Map<Integer, float[]> filled = new HashMap<>();
    int windows = (x.width() + WINDOW - 1) / WINDOW;
    for (int w = 0; w < windows; w++) {
      int from = (int) ((long) w * x.width() / windows);
      int to = (int) ((w + 1L) * x.width() / windows);
      Map<Integer, long[]> own = new TreeMap<>();
      gaps.subMap(from, to).forEach((column, rows) -> own.put(column - from, rows.toLongArray()));
      if (!own.isEmpty()) {
        float[][] window = x.columns(IntStream.range(from, to).toArray());
        fill(window, own, run);
        own.keySet().forEach(j -> filled.put(from + j, window[j]));
      }
      run.progress("Imputing", w + 1L, windows);
    }
    return features.withChanged(filled);
  }

  /** Puts new arrays in the places of the columns that have gaps. */
  static void fill(float[][] table, Map<Integer, long[]> gaps, Run run) {
    List<Neighbours.Request> requests = new ArrayList<>();
    // A column that is missing in the same rows has nothing to say about them.
    gaps.forEach(
        (column, rows) -> {
          Stream<Map.Entry<Integer, long[]>> alike =
              gaps.entrySet().stream().filter(other -> mostlyWithin(rows, other.getValue()));
          requests.add(new Neighbours.Request(column, alike.mapToInt(Map.Entry::getKey).toArray()));
        });
    ColumnStore x = new DenseColumns(table);
    List<int[]> neighbours = Neighbours.of(x, requests, run);
    for (int round = 0; round < ROUNDS; round++) {
      Iterator<int[]> near = neighbours.iterator();
      gaps.forEach((j, rows) -> table[j] = refill(x, j, near.next(), BitSet.valueOf(rows)));
    }
  }

  private static boolean mostlyWithin(long[] rows, long[] others) {
    int margin = 0;
    for (int w = 0; w < rows.length; w++) {
      margin +=
          2 * Long.bitCount(w < others.length ? rows[w] & others[w] : 0) - Long.bitCount(rows[w]);
    }
    return margin > 0;
  }

  private static float[] refill(ColumnStore x, int column, int[] neighbours, BitSet gaps) {
    Run.checkInterrupt();
    float[] y = x.column(column).clone();
    int[] seen = Indices.where(y.length, i -> !gaps.get(i));
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(y.length)));
    Collections.addAll(
        vectors, x.columns(Indices.first(neighbours, seen.length / Neighbours.ROWS_EACH)));
    vectors.add(y);
    List<float[]> known = vectors.stream().map(vector -> Indices.take(vector, seen)).toList();
    float[] fitted =
        Vectors.combine(new ForwardSelection(known, known.size() - 1).weights(), vectors);
    DoubleSummaryStatistics range = Arrays.stream(seen).mapToDouble(i -> y[i]).summaryStatistics();
    gaps.stream()
        .forEach(i -> y[i] = (float) Math.max(range.getMin(), Math.min(range.getMax(), fitted[i])));
    return y;
  }
}
