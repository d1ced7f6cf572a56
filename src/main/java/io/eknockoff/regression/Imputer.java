package io.eknockoff.regression;

import io.eknockoff.data.Features;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Fills each gap with its column's fitted mean given the other features; the target plays no part.
 *
 * <p>A plain mean would leave a true feature's correlated neighbours as the only trace of it in
 * those rows, and they would be selected for that. A conditional mean leaves them nothing to add.
 */
@Internal
public final class Imputer {
  /**
   * Neighbours are sought within runs of this many columns, which keeps the cost linear in the
   * width.
   */
  private static final int WINDOW = 2000;

  private static final int ROUNDS = 4;
  private static final int ROWS_PER_NEIGHBOUR = 8;

  private Imputer() {}

  /**
   * The table with the gaps, which hold their column's mean so far, filled. Gaps are rows, by
   * column.
   */
  public static Features fill(Features features, SortedMap<Integer, BitSet> gaps, Run run) {
    float[][] table = features.values().clone();
    int windows = (table.length + WINDOW - 1) / WINDOW;
    for (int w = 0; w < windows; w++) {
      int from = (int) ((long) w * table.length / windows);
      int to = (int) ((w + 1L) * table.length / windows);
      Map<Integer, BitSet> own = new TreeMap<>();
      gaps.subMap(from, to).forEach((column, rows) -> own.put(column - from, rows));
      float[][] window = Arrays.copyOfRange(table, from, to);
      if (!own.isEmpty()) {
        fill(window, own, run);
      }
      System.arraycopy(window, 0, table, from, window.length);
      run.progress("Imputing", w + 1L, windows);
    }
    return features.withChanged(gaps.keySet(), table);
  }

  private static void fill(float[][] table, Map<Integer, BitSet> gaps, Run run) {
    List<Neighbours.Request> requests = new ArrayList<>();
    gaps.forEach(
        (column, rows) -> {
          // A column that is missing in the same rows has nothing to say about them.
          int[] barred =
              gaps.entrySet().stream()
                  .filter(other -> mostlyWithin(rows, other.getValue()))
                  .mapToInt(Map.Entry::getKey)
                  .toArray();
          requests.add(new Neighbours.Request(column, barred));
        });
    List<int[]> neighbours;
    try (Design design = new Design(table.clone())) {
      neighbours = new Neighbours(design, 0).of(requests, run);
    }
    for (int round = 0; round < ROUNDS; round++) {
      for (int r = 0; r < requests.size(); r++) {
        Run.checkInterrupt();
        int column = requests.get(r).column();
        table[column] =
            refill(table, column, neighbours.get(r), Objects.requireNonNull(gaps.get(column)));
      }
    }
  }

  private static boolean mostlyWithin(BitSet rows, BitSet others) {
    BitSet both = (BitSet) rows.clone();
    both.and(others);
    return 2 * both.cardinality() > rows.cardinality();
  }

  private static float[] refill(float[][] table, int column, int[] neighbours, BitSet gaps) {
    int n = table[column].length;
    int[] seen = Indices.where(n, i -> !gaps.get(i));
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(n)));
    vectors.addAll(
        Arrays.asList(
            Indices.take(table, Indices.first(neighbours, seen.length / ROWS_PER_NEIGHBOUR))));
    vectors.add(table[column]);
    float[] fitted =
        Vectors.combine(
            new Stepwise(
                    vectors.stream().map(vector -> Indices.take(vector, seen)).toList(),
                    vectors.size() - 1)
                .weights(),
            vectors);
    DoubleSummaryStatistics range =
        Arrays.stream(seen).mapToDouble(i -> table[column][i]).summaryStatistics();
    float[] filled = table[column].clone();
    gaps.stream()
        .forEach(
            i -> filled[i] = (float) Math.max(range.getMin(), Math.min(range.getMax(), fitted[i])));
    return filled;
  }
}
