package io.eknockoff.diagnostics;

import io.eknockoff.data.Features;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Which categories determine another, as towns do their region. Two that only share a level are not
 * among them, since each can still be tested on its other levels.
 */
final class Nesting {
  private final Features features;
  private final Map<String, int[]> levels = new HashMap<>();
  private final Map<Set<String>, int[]> known = new HashMap<>();

  Nesting(Features features) {
    this.features = features;
    List<Column> all = features.columns();
    for (int j : Indices.where(all.size(), k -> all.get(k).kind() == Column.Kind.LEVEL)) {
      levels.merge(all.get(j).name(), new int[] {j}, ArrayUtils::addAll);
    }
  }

  /** Whether every one of some columns is a level. */
  boolean areLevels(int... columns) {
    return Arrays.stream(columns)
        .allMatch(j -> features.columns().get(j).kind() == Column.Kind.LEVEL);
  }

  /**
   * Among the categories of some levels, one that the others determine and those that it takes: a
   * column of each.
   */
  synchronized int[] tied(int... columns) {
    Set<String> names =
        Arrays.stream(columns)
            .mapToObj(j -> features.columns().get(j).name())
            .collect(Collectors.toCollection(TreeSet::new));
    return known.computeIfAbsent(names, this::smallest);
  }

  private int[] smallest(Set<String> names) {
    List<int[]> all = names.stream().map(levels::get).toList();
    for (int[] own : all) {
      List<int[]> others = new ArrayList<>(all);
      others.remove(own);
      if (isDetermined(own, others) && !isDetermined(own, List.of())) {
        for (int[] other : List.copyOf(others)) {
          others.remove(other);
          if (!isDetermined(own, others)) {
            others.add(other);
          }
        }
        others.add(own);
        return others.stream().mapToInt(one -> one[0]).toArray();
      }
    }
    return new int[0];
  }

  /** Whether only a few rows are left in which the others do not give its level. */
  private boolean isDetermined(int[] own, List<int[]> others) {
    int[] given = Indices.union(others.toArray(int[][]::new));
    double[][] gram = Gram.of(List.of(features.store().columns(ArrayUtils.addAll(given, own))));
    double[][] factor = Matrices.cholesky(gram, Dependencies.DEPENDENT);
    double squares = 0;
    for (int a = given.length; a < gram.length; a++) {
      double left = gram[a][a] - Vectors.dot(factor[a], factor[a], given.length);
      squares += left * Math.pow(features.columns().get(own[a - given.length]).scale(), 2);
    }
    // A row in another level is missed in two columns. In a short table, ten rows are no few.
    return squares / 2
        < Math.min(Dependencies.FEW_ROWS, (double) features.rows() / Dependencies.FEW_ROWS / 2);
  }
}
