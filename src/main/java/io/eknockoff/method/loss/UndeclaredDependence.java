package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.family.Cox;
import io.eknockoff.learner.Lasso;
import io.eknockoff.method.Inference;
import io.eknockoff.rows.Agreement;
import io.eknockoff.rows.Clues;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Partition;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Looks for rows that belong together although the design does not say so: residuals that follow
 * the rows' order or a time, or that go with an identifier which repeats. A variance is too small
 * only if the features go with it too, so only then is the bound in doubt.
 */
@Internal
public final class UndeclaredDependence {
  private static final double CHANCE = 0.005; // of any warning on independent rows
  private static final double INFLATED = 1.1; // a smaller factor on a variance harms no bound
  private static final double CARRIED = 2.33; // a z-score that chance passes once in 100
  private static final double PROMISING = 1; // a z-score from which the exact one is worth its cost
  private static final double UNSORTED = 0.1; // of a sorted table's steps may go the other way
  private static final int[] WINDOWS = {1, 8, 64}; // rows: close pairs, runs, and slow drifts
  private static final int LEAST_LEVELS = 8; // a feature with fewer values is no identifier
  private static final int OUTER = 16; // columns at each end of a table, where identifiers stand

  /**
   * One way in which rows could belong together.
   *
   * @param hidden the columns of the feature that it is, which a model may have used to absorb it
   */
  private record Suspect(Kind kind, Agreement agreement, int[] hidden, String note) {}

  /** The kinds of suspect; the first gives the most useful advice. */
  private enum Kind {
    IDENTIFIER,
    TIME,
    ORDER
  }

  private final Target target;
  private final Residuals model;
  private final List<float[]> white;

  private UndeclaredDependence(Target target, Residuals model) {
    this.target = target;
    this.model = model;
    white = model.white();
  }

  /** Adds what a model's residuals show. */
  static Inference annotate(Inference found, Target target, Residuals model) {
    UndeclaredDependence check = new UndeclaredDependence(target, model);
    Inference noted = found;
    for (Suspect suspect : check.strongest()) {
      noted = check.report(noted, suspect);
    }
    return noted;
  }

  /**
   * The same for a method that has no such model; one is fitted only if the target itself shows it.
   */
  public static Inference annotate(Inference found, Features features, Target target, Run run) {
    if (new UndeclaredDependence(target, Residuals.ofNothing(features, target))
        .strongest()
        .isEmpty()) {
      return found;
    }
    Lasso lasso = Lasso.withDefaults();
    Baseline baseline =
        Baseline.of(
            Baseline.Line.fit(lasso, target, new ConditionalLaws(features, null), run), lasso, run);
    return annotate(found, baseline.target(), baseline.residuals());
  }

  private Inference report(Inference found, Suspect suspect) {
    if (suspect.kind == Kind.IDENTIFIER && isHarmless(suspect)) {
      return found;
    }
    return !isHarmless(suspect) && carries(suspect)
        ? found.doubting(Doubt.when(true, "the rows are not independent", suspect.note))
        : found.warning(List.of(suspect.note));
  }

  /**
   * Whether the variance over the declared clusters holds a suspect already; or whether the order
   * is only that of a table which is sorted by its target among equal features.
   */
  private boolean isHarmless(Suspect suspect) {
    Optional<Partition> clusters = target.design().dependence().clusters();
    if (clusters.isPresent()) {
      int[] codes = clusters.get().codes();
      return suspect.agreement.fixes(i -> codes[i]);
    }
    return suspect.kind == Kind.ORDER && isSortedAmongEquals();
  }

  private boolean isSortedAmongEquals() {
    ColumnStore x = model.features().store();
    double[] y = target.values();
    int[] equal = IntStream.range(1, y.length).toArray();
    for (int j = 0; j < x.width() && equal.length > 0; j++) {
      float[] column = x.column(j);
      equal = Arrays.stream(equal).filter(i -> column[i] == column[i - 1]).toArray();
    }
    long rises = Arrays.stream(equal).filter(i -> y[i] > y[i - 1]).count();
    long falls = Arrays.stream(equal).filter(i -> y[i] < y[i - 1]).count();
    return 2 * equal.length > y.length
        && Math.min(rises, falls) < UNSORTED * Math.max(rises, falls);
  }

  /** Whether the terms of the features' tests agree too. */
  private boolean carries(Suspect suspect) {
    List<float[]> terms = model.terms(suspect.hidden);
    double alone = Tails.quantile(CHANCE / Math.max(1, terms.size()));
    return !terms.isEmpty()
        && (suspect.agreement.z(terms) > CARRIED
            || terms.stream().anyMatch(one -> suspect.agreement.z(List.of(one)) > alone));
  }

  /**
   * Whether an agreement is more than a fault of the model. A feature's own effect can make its
   * levels agree; and where features drift, so does a lack of fit, which the tests take out.
   */
  private boolean isMoreThanFit(Suspect suspect, List<float[]> residuals, List<float[]> basis) {
    if (suspect.kind == Kind.IDENTIFIER) {
      return suspect.hidden.length == 0;
    }
    return suspect.agreement.z(model.mended(residuals), basis) > CARRIED;
  }

  /**
   * The clearest of the first kind that passes; beside clusters, also the clearest order within
   * them. Beside an identifier, also the finest one, since subjects may lie within treatments.
   */
  private List<Suspect> strongest() {
    List<Suspect> all = suspects();
    double bar = Tails.quantile(CHANCE / Math.max(1, all.size()));
    List<float[]> unsorted = unsorted();
    List<float[]> basis = List.of();
    Map<Suspect, Double> passed = new LinkedHashMap<>();
    for (Suspect suspect : all) {
      List<float[]> residuals =
          repeatsTarget(suspect)
              ? Residuals.ofNothing(model.features(), target).white()
              : suspect.hidden.length > 1
                  ? model.white(suspect.hidden)
                  : suspect.kind == Kind.ORDER ? unsorted : white;
      double z = suspect.agreement.z(residuals);
      boolean inflated = suspect.agreement.inflation(residuals) > INFLATED;
      boolean exact = z > PROMISING && z <= bar && inflated && residuals.equals(white);
      if (exact) {
        basis = basis.isEmpty() ? model.basis() : basis;
        z = suspect.agreement.z(residuals, basis);
      }
      if (z > bar
          && inflated
          && (isMoreThanFit(suspect, residuals, exact ? basis : List.of()) || carries(suspect))) {
        passed.put(suspect, z);
      }
    }
    Map<Boolean, Suspect> best = new LinkedHashMap<>();
    boolean clustered = target.design().dependence().clusters().isPresent();
    passed.keySet().stream()
        .sorted(
            Comparator.comparing(Suspect::kind)
                .thenComparingDouble(suspect -> -passed.getOrDefault(suspect, 0.0)))
        .forEach(
            suspect -> best.putIfAbsent(clustered && suspect.kind == Kind.IDENTIFIER, suspect));
    return Stream.concat(
            best.values().stream(),
            passed.keySet().stream()
                .filter(suspect -> suspect.kind == Kind.IDENTIFIER)
                .max(
                    Comparator.<Suspect>comparingInt(suspect -> suspect.agreement.groups().length)
                        .thenComparingDouble(suspect -> passed.getOrDefault(suspect, 0.0)))
                .stream())
        .distinct()
        .toList();
  }

  /**
   * Whether an identifier's rows all have one outcome; that shows even if a model leaves nothing.
   */
  private boolean repeatsTarget(Suspect suspect) {
    double[] y = target.values();
    return suspect.kind == Kind.IDENTIFIER
        && suspect.hidden.length == 0
        && suspect.agreement.fixes(i -> y[i]);
  }

  /**
   * In a table that is sorted by its target, only what differs among equal values says anything.
   */
  private List<float[]> unsorted() {
    double[] y = target.values();
    long runs = 1 + IntStream.range(1, y.length).filter(i -> y[i] != y[i - 1]).count();
    long rises = IntStream.range(1, y.length).filter(i -> y[i] > y[i - 1]).count();
    boolean sorted = rises == 0 || rises == runs - 1 || runs == target.classLabels().size();
    if (!sorted) {
      return white;
    }
    Partition equal = Partition.of(Arrays.stream(y).boxed().toList());
    List<float[]> centred = new ArrayList<>();
    for (float[] residual : white) {
      double[] means = equal.means(Vectors.doubles(residual), Vectors.ones(y.length));
      centred.add(Vectors.minus(residual, Vectors.floats(Indices.take(means, equal.codes()))));
    }
    return centred;
  }

  private List<Suspect> suspects() {
    Clues clues = target.design().clues();
    Dependence declared = target.design().dependence();
    List<Suspect> all = new ArrayList<>();
    clues.identifiers().forEach((name, groups) -> all.add(grouped(name, groups, new int[0])));
    Features features = model.features();
    List<Unit> units = features.tested();
    for (int u = 0; u < units.size(); u++) {
      Unit unit = units.get(u);
      boolean outer = u < OUTER || u >= units.size() - OUTER;
      levels(unit, outer)
          .filter(groups -> !clues.times().containsKey(unit.name()))
          .ifPresent(groups -> all.add(grouped(unit.name(), groups, unit.columns())));
    }
    if (declared.isSerial() && declared.clusters().isEmpty() && target.family() instanceof Cox) {
      all.add(
          new Suspect(
              Kind.TIME,
              new Agreement(new int[][] {declared.series().order()}, 1),
              new int[0],
              "The residuals follow each other in time even beside its trend, which the variance of Cox's model allows for only in part."));
    }
    if (declared.isSerial() || declared.kinship().isPresent()) {
      return all;
    }
    int[][] inOrder =
        declared
            .clusters()
            .map(Partition::members)
            .orElse(new int[][] {Indices.range(target.rows())});
    String asTime = Text.format(clues.asTime(), "NAME");
    for (int window : WINDOWS) {
      all.add(
          new Suspect(
              Kind.ORDER,
              new Agreement(inOrder, window),
              new int[0],
              declared.clusters().isPresent()
                  ? Text.format(
                      "Within the clusters, the residuals follow the order of the rows; if that is an order in time, %s.",
                      asTime)
                  : Text.format(
                      "The residuals follow the order of the rows, or come in runs, so the rows are not independent; if they are a series, %s, and if they share subjects, sites or batches, %s.",
                      asTime, Text.format(clues.asClusters(), "NAME"))));
    }
    clues
        .times()
        .forEach(
            (name, times) -> {
              int[][] byTime =
                  Stream.of(inOrder)
                      .map(rows -> Indices.take(rows, Indices.order(Indices.take(times, rows))))
                      .toArray(int[][]::new);
              String note =
                  Text.format(
                      "The residuals follow the order of '%s', so the rows are not independent; if they are a series, %s.",
                      name, Text.format(clues.asTime(), Text.quoted(name)));
              Arrays.stream(WINDOWS)
                  .forEach(
                      window ->
                          all.add(
                              new Suspect(
                                  Kind.TIME, new Agreement(byTime, window), new int[0], note)));
            });
    return all;
  }

  private Suspect grouped(String name, Partition groups, int[] hidden) {
    return new Suspect(
        Kind.IDENTIFIER,
        Agreement.within(groups),
        hidden,
        Text.format(
            "Rows with the same '%s' (%d values) have like residuals, so they are not independent; if it names subjects, sites or families, %s.",
            name,
            groups.count(),
            Text.format(target.design().clues().asClusters(), Text.quoted(name))));
  }

  /**
   * The rows by a feature's values, if it is a category or a whole number with many that repeat.
   */
  private Optional<Partition> levels(Unit unit, boolean outer) {
    Features features = model.features();
    int[] columns = unit.columns();
    Column first = features.columns().get(columns[0]);
    boolean category = first.kind() == Column.Kind.LEVEL && columns.length >= LEAST_LEVELS;
    if (unit.members().size() > 1
        || !(category || (outer && first.whole() && columns.length == 1))) {
      return Optional.empty();
    }
    int[] codes = new int[target.rows()];
    for (int j : columns) {
      float[] values = features.store().column(j);
      for (int i = 0; i < codes.length; i++) {
        codes[i] = !category ? Float.floatToIntBits(values[i]) : values[i] > 0 ? j : codes[i];
      }
    }
    return Optional.of(Partition.of(codes))
        .filter(groups -> groups.count() >= LEAST_LEVELS && 2 * groups.count() <= codes.length);
  }
}
