package io.eknockoff.knockoff;

import io.eknockoff.data.Column;
import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.regression.Grams;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Design;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Joins the features that no test can tell apart: near-identical columns, and a few columns of
 * which one is a linear function of the others. Tested alone, each would hide behind the rest.
 */
@Internal
public final class Grouping implements CloseColumns.Links {
  private static final int LARGEST_DEPENDENCE = 12;
  private static final int LEAST_LEVEL_ROWS = 10;
  private static final int WIDEST_SEARCHED = 1500;

  private final Features features;
  private final int[] unitOf;
  private final int[] parent;
  private final Set<String> likeCovariates = new LinkedHashSet<>();

  private Grouping(Features features) {
    this.features = features;
    unitOf = new int[features.columns().size()];
    parent = Indices.range(features.units().size());
    for (int u = 0; u < parent.length; u++) {
      for (int column : features.units().get(u).columns()) {
        unitOf[column] = u;
      }
    }
  }

  /** The correlation above which two columns differ by less than about ten rows' worth. */
  public static double defaultBound(int rows) {
    return Math.max(0.99, Math.sqrt(Math.max(0, 1 - 10.0 / rows)));
  }

  /**
   * Groups features so that no two in different groups have an absolute correlation of {@code
   * bound} or more.
   */
  public static Features apply(
      Features features, Design design, double bound, List<String> warnings, Run run) {
    Grouping grouping = new Grouping(features);
    CloseColumns.find(design, bound, grouping, run);
    if (design.width() <= Math.min(WIDEST_SEARCHED, design.rows() / 2)) {
      grouping.joinDependent(design, warnings);
    }
    Map<String, List<String>> groups = grouping.groups();
    if (!groups.isEmpty()) {
      warnings.add(
          Text.format(
              "Columns that are correlated above %.4g or determine each other are tested together, in %s: %s.",
              bound, Text.count(groups.size(), "group"), Text.list(List.copyOf(groups.keySet()))));
    }
    if (!grouping.likeCovariates.isEmpty()) {
      warnings.add(
          "These features can hardly be told from a covariate: "
              + Text.list(List.copyOf(grouping.likeCovariates))
              + ".");
    }
    return features.withGroups(groups);
  }

  private void joinDependent(Design design, List<String> warnings) {
    double[][] gram = Grams.of(Arrays.asList(design.columns()));
    double[][] factor = Dense.cholesky(gram, 1e-5);
    Set<String> tangled = new LinkedHashSet<>();
    for (int j = 0; j < gram.length; j++) {
      if (isIncidental(j) || factor[j][j] > 0 || gram[j][j] == 0) {
        continue;
      }
      double[] weights = Dense.solve(factor, Arrays.copyOf(gram[j], j));
      int[] others = Indices.where(j, k -> Math.abs(weights[k]) > 5e-3);
      if (Arrays.stream(others).map(k -> unitOf[k]).distinct().count() >= LARGEST_DEPENDENCE) {
        tangled.add(unit(j).name());
      } else {
        int[] tested =
            Arrays.stream(Indices.union(others, new int[] {j}))
                .filter(k -> !unit(k).adjusted() && !isIncidental(k))
                .toArray();
        for (int k : tested) {
          join(tested[0], k);
        }
      }
    }
    if (!tangled.isEmpty()) {
      warnings.add(
          "These columns are linear functions of many others, so no test can separate those from each other; exclude them to test the rest: "
              + Text.list(List.copyOf(tangled))
              + ".");
    }
  }

  /**
   * A category's missing level, or a rare one, may coincide with another's although the categories
   * are unrelated.
   */
  private boolean isIncidental(int position) {
    Column column = features.columns().get(position);
    return column.kind() == Column.Kind.LEVEL
        && (column.labels().contains("") || column.mean() * features.rows() < LEAST_LEVEL_ROWS);
  }

  private Unit unit(int column) {
    return features.units().get(unitOf[column]);
  }

  private int root(int unit) {
    int at = unit;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  @Override
  public boolean joined(int a, int b) {
    return root(unitOf[a]) == root(unitOf[b]);
  }

  @Override
  public void join(int a, int b) {
    if (isIncidental(a) || isIncidental(b)) {
      return;
    }
    if (!unit(a).adjusted() && !unit(b).adjusted()) {
      parent[root(unitOf[a])] = root(unitOf[b]);
    } else if (unit(a).adjusted() != unit(b).adjusted()) {
      likeCovariates.add(unit(unit(a).adjusted() ? b : a).name());
    }
  }

  private Map<String, List<String>> groups() {
    List<String> names = features.names();
    Map<Integer, List<String>> byRoot = new LinkedHashMap<>();
    for (int u = 0; u < parent.length; u++) {
      byRoot.computeIfAbsent(root(u), key -> new ArrayList<>()).add(names.get(u));
    }
    Set<String> taken = new HashSet<>(names);
    Map<String, List<String>> groups = new LinkedHashMap<>();
    for (List<String> members : byRoot.values()) {
      if (members.size() > 1) {
        String name =
            members.size() <= 3
                ? String.join("+", members)
                : members.get(0) + "+" + (members.size() - 1) + "more";
        while (!taken.add(name)) {
          name += "'";
        }
        groups.put(name, members);
      }
    }
    return groups;
  }
}
