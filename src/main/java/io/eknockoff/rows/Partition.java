package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Rows in groups, which are numbered from 0 in the order in which they first appear.
 *
 * @param codes each row's group
 */
@Internal
public record Partition(int[] codes, int count) {
  /** The rows with equal labels as groups. */
  public static Partition of(List<?> labels) {
    Map<Object, Integer> numbers = new HashMap<>();
    int[] codes =
        labels.stream()
            .mapToInt(label -> numbers.computeIfAbsent(label, fresh -> numbers.size()))
            .toArray();
    return new Partition(codes, numbers.size());
  }

  /** The same for whole numbers. */
  public static Partition of(int[] labels) {
    return of(Arrays.stream(labels).boxed().toList());
  }

  /** The groups of some of the rows. */
  public Partition take(int[] rows) {
    return of(Indices.take(codes, rows));
  }

  /** The sum of each group's terms. */
  public double[] totals(double[] terms) {
    double[] totals = new double[count];
    for (int i = 0; i < codes.length; i++) {
      totals[codes[i]] += terms[i];
    }
    return totals;
  }

  /** Each group's rows, ascending. */
  public int[][] members() {
    int[] sizes = new int[count];
    Arrays.stream(codes).forEach(code -> sizes[code]++);
    int[][] members = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    for (int i = codes.length - 1; i >= 0; i--) {
      members[codes[i]][--sizes[codes[i]]] = i;
    }
    return members;
  }

  /** Whether the values are equal within every group. */
  public boolean fixes(double[] values) {
    double[] last = new double[count];
    IntStream.range(0, codes.length).forEach(i -> last[codes[i]] = values[i]);
    return IntStream.range(0, codes.length).allMatch(i -> values[i] == last[codes[i]]);
  }

  /** Each group's mean. */
  public double[] means(double[] values, float[] weights) {
    double[] weighted = Vectors.doubles(weights);
    double[] sizes = totals(weighted);
    Arrays.setAll(weighted, i -> weighted[i] * values[i]);
    double[] means = totals(weighted);
    Arrays.setAll(means, g -> means[g] / sizes[g]);
    return means;
  }

  /** The rows in runs of whole groups, each of at most a size unless it is one group. */
  public List<int[]> packed(int most) {
    List<int[]> runs = new ArrayList<>();
    int[] open = {};
    for (int[] group : members()) {
      if (open.length > 0 && open.length + group.length > most) {
        runs.add(open);
        open = new int[0];
      }
      open = ArrayUtils.addAll(open, group);
    }
    runs.add(open);
    return runs;
  }
}
