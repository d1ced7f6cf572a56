package io.eknockoff.diagnostics;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.TallColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Joins the features that no test can tell apart: near-identical columns, and a few columns of
 * which one is a linear function of the others. Tested alone, each would hide behind the rest.
 */
@Internal
public final class Grouping implements CloseColumns.Links {
  private static final int LARGEST_DEPENDENCE = 12; // features; a larger group says too little
  private static final int WIDEST_SEARCHED = 1500; // the search costs the width cubed
  private static final int NAMED = 3; // members that a group's name spells out

  private final Features features;
  private final Nesting nesting;
  private final int[] unitOf;
  private final int[] parent;
  private final SortedMap<Integer, String> likeCovariates = new TreeMap<>();

  private Grouping(Features features) {
    nesting = new Nesting(features);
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
    return Math.max(
        CloseColumns.SKETCHED, Math.sqrt(Math.max(0, 1 - (double) Dependencies.FEW_ROWS / rows)));
  }

  /**
   * Groups features so that no two in different groups have an absolute correlation of {@code
   * bound} or more.
   *
   * @param everyTie whether an equation also counts if a few rows or a shared level make it
   */
  public static Features apply(
      Features features, double bound, boolean everyTie, List<String> warnings, Run run) {
    ColumnStore x = features.store();
    Grouping grouping = new Grouping(features);
    if (x.width() <= Math.min(WIDEST_SEARCHED, x.rows() / 2)) {
      run.progress("Grouping", 0, 1);
      double[][] gram = x.innerProducts();
      CloseColumns.among(gram, x.rows(), bound, grouping);
      grouping.joinDependent(gram, everyTie, warnings);
      x = TallColumns.of(x, gram);
    } else {
      CloseColumns.find(x, bound, grouping, run);
    }
    Map<String, List<String>> groups = grouping.groups();
    String opening =
        Text.format(
            "Columns that are correlated above %.4g or determine each other are tested together, in %s",
            bound, Text.count(groups.size(), "group"));
    warnings.addAll(Text.naming(opening, groups.keySet()));
    warnings.addAll(
        Text.naming(
            "These features can hardly be told from a covariate",
            grouping.likeCovariates.values()));
    return features.with(x).withGroups(groups);
  }

  private void joinDependent(double[][] gram, boolean everyTie, List<String> warnings) {
    Set<String> tangled = new LinkedHashSet<>();
    for (int[] columns :
        new Dependencies(features, unitOf, nesting).among(gram, withoutCopies(gram), everyTie)) {
      if (Arrays.stream(columns).map(k -> unitOf[k]).distinct().count() > LARGEST_DEPENDENCE) {
        tangled.add(unit(columns[columns.length - 1]).name());
      } else {
        int[] tested = Arrays.stream(columns).filter(k -> !unit(k).adjusted()).toArray();
        Arrays.stream(tested).forEach(k -> tie(tested[0], k));
      }
    }
    warnings.addAll(
        Text.naming(
            "These columns are linear functions of many others, so no test can separate those from each other; exclude them to test the rest",
            tangled));
  }

  /**
   * The columns, less the exact copies of an earlier one in their group, of which genotypes have
   * many.
   */
  private int[] withoutCopies(double[][] gram) {
    ColumnStore x = features.store();
    Map<Integer, List<Integer>> byGroup = new HashMap<>();
    List<Integer> kept = new ArrayList<>();
    for (int j : Indices.range(x.width())) {
      List<Integer> earlier = byGroup.computeIfAbsent(root(unitOf[j]), key -> new ArrayList<>());
      if (earlier.stream()
          .noneMatch(
              k ->
                  gram[j][k] > CloseColumns.SKETCHED * x.rows()
                      && Arrays.equals(x.column(k), x.column(j)))) {
        earlier.add(j);
        kept.add(j);
      }
    }
    return kept.stream().mapToInt(j -> j).toArray();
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
  public synchronized boolean joined(int a, int b) {
    return root(unitOf[a]) == root(unitOf[b]);
  }

  @Override
  public void join(int a, int b) {
    ColumnStore x = features.store();
    if (joined(a, b)) {
      return;
    }
    if (nesting.areLevels(a, b)
        ? nesting.tied(a, b).length > 0
        : !Dependencies.isIncidental(features, a)
            && !Dependencies.isIncidental(features, b)
            && (x.isGenotype(a) || !Dependencies.agreeByOddRows(x.column(a), x.column(b)))) {
      tie(a, b);
    }
  }

  private synchronized void tie(int a, int b) {
    if (!unit(a).adjusted() && !unit(b).adjusted()) {
      parent[root(unitOf[a])] = root(unitOf[b]);
    } else if (unit(a).adjusted() != unit(b).adjusted()) {
      int tested = unit(a).adjusted() ? b : a;
      likeCovariates.put(unitOf[tested], unit(tested).name());
    }
  }

  private Map<String, List<String>> groups() {
    List<String> names = features.names();
    int[] sizes = new int[parent.length];
    for (int u = 0; u < parent.length; u++) {
      sizes[root(u)]++;
    }
    Map<Integer, List<String>> byRoot = new LinkedHashMap<>();
    for (int u : Indices.where(parent.length, one -> sizes[root(one)] > 1)) {
      byRoot.computeIfAbsent(root(u), key -> new ArrayList<>()).add(names.get(u));
    }
    Map<String, List<String>> groups = new LinkedHashMap<>();
    for (List<String> members : byRoot.values()) {
      String name =
          members.size() <= NAMED
              ? String.join("+", members)
              : members.get(0) + "+" + (members.size() - 1) + "more";
      while (features.has(name) || groups.containsKey(name)) {
        name += "'";
      }
      groups.put(name, members);
    }
    return groups;
  }
}
