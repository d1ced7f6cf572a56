package io.eknockoff.report;

import io.eknockoff.EKnockoff;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.Selection;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Marks;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Outliers;
import io.eknockoff.family.Scored;
import io.eknockoff.importance.Change;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.Auto;
import io.eknockoff.learner.Learner;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Partial dependence (Friedman, 2001) of the target on what a selection found. The model is the
 * caller's trained one, or else {@link Auto} fitted anew on the sets' leads and the covariates.
 */
@Internal
public final class Effects {
  /** More curves than this are not read. */
  static final int MOST = 24;

  private static final int POINTS = 33; // quantiles; a step then shows within 3% of the rows
  private static final double TAIL = 0.01; // of the rows on each side, where a fit rests on too few
  private static final int ROWS = 200; // that are averaged over
  private static final double BAND =
      0.1; // of the rows' curves lie above the band, and as many below
  private static final double COPY =
      0.95; // a correlation from which a group's members share a curve

  private Effects() {}

  /** One for each of the strongest findings' variables. */
  public static List<Effect> of(EKnockoff settings, Dataset data, Selection selection) {
    Map<String, List<String>> marks = telling(data.features(), selection);
    Features all = marks.isEmpty() ? data.features() : Marks.added(data.features(), marks);
    int[] found = leads(all, selection);
    List<String> variables =
        Indices.take(all.columns(), found).stream()
            .map(Column::name)
            .distinct()
            .limit(MOST)
            .toList();
    if (variables.isEmpty()) {
      return List.of();
    }
    Run run = settings.run();
    int[] kept = Indices.union(found, all.adjustedColumns());
    Dataset few =
        settings.learner().isTrained()
            ? data
            : Dataset.of(
                all.keeping(j -> ArrayUtils.contains(kept, j)),
                data.target().with(Outliers.of(data.target()).cut()));
    Learner learner = settings.learner().isTrained() ? settings.learner() : Auto.withDefaults();
    return run.confined(
        () -> {
          Predictor model = learner.fit(few, run.fixed());
          List<Effect> effects = new ArrayList<>();
          for (String variable : variables) {
            // A value moves only where it was measured, and a mark only where the value was filled
            // in.
            boolean isMark = marks.containsKey(variable);
            BitSet gaps =
                data.features()
                    .gaps()
                    .getOrDefault(
                        marks.getOrDefault(variable, List.of(variable)).get(0), new BitSet());
            Effect one =
                effect(model, few, variable, Indices.where(few.rows(), i -> gaps.get(i) == isMark));
            effects.add(
                isMark
                    ? new Effect(variable, new double[] {0, 1}, List.of("no", "yes"), one.curves())
                    : one);
          }
          return effects;
        });
  }

  /**
   * A mark for each lead whose gaps tell; without it they would show as a spike among the values.
   */
  private static Map<String, List<String>> telling(Features table, Selection selection) {
    Map<String, List<String>> marks = new LinkedHashMap<>();
    for (FeatureSet set : selection.sets()) {
      if (FoundIn.of(set, selection).orElse(FoundIn.VALUES) != FoundIn.VALUES) {
        set.features().get(0).members().stream()
            .filter(table.gaps()::containsKey)
            .findFirst()
            .ifPresent(name -> marks.put(Marks.name(table, name), List.of(name)));
      }
    }
    return marks;
  }

  /**
   * The columns of each set's lead, without a group's near copies, and those that mark its gaps.
   */
  private static int[] leads(Features all, Selection selection) {
    ColumnStore x = all.store();
    List<Integer> kept = new ArrayList<>();
    for (FeatureSet set : selection.sets()) {
      int from = kept.size();
      FeatureEvidence lead = set.features().get(0);
      boolean byValues = FoundIn.of(set, selection).orElse(FoundIn.VALUES) != FoundIn.GAPS;
      for (int j :
          Unit.columnsOf(
              selection.evidence().parts().units().stream()
                  .filter(unit -> byValues && unit.name().equals(lead.name()))
                  .toList())) {
        IntPredicate copied =
            k ->
                !all.columns().get(k).name().equals(all.columns().get(j).name())
                    && x.closeness(j, k) >= COPY;
        if (all.columns().get(j).kind() == Column.Kind.LEVEL
            || kept.stream().skip(from).noneMatch(copied::test)) {
          kept.add(j);
        }
      }
      Marks.of(all).stream()
          .filter(mark -> lead.members().containsAll(mark.members()))
          .forEach(mark -> kept.add(mark.columns()[0]));
    }
    return kept.stream().mapToInt(j -> j).toArray();
  }

  private static Effect effect(Predictor model, Dataset data, String variable, int[] among) {
    List<Column> columns = data.features().columns();
    int[] own = Indices.where(columns.size(), j -> columns.get(j).name().equals(variable));
    Column first = columns.get(own[0]);
    float[][] points;
    if (own.length > 1) {
      points =
          Matrices.stack(
              own.length,
              c ->
                  columns
                      .get(own[c])
                      .standardise(
                          IntStream.range(0, own.length)
                              .mapToDouble(level -> level == c ? 1 : 0)
                              .toArray()));
    } else {
      points = new float[][] {quantiles(data.features().store().column(own[0]))};
    }
    List<String> levels =
        Indices.take(columns, own).stream().flatMap(column -> column.labels().stream()).toList();
    int count = points[0].length;
    double[] at =
        levels.isEmpty()
            ? first.restore(points[0])
            : IntStream.range(0, count).asDoubleStream().toArray();
    double[][][] predicted =
        predictions(
            model,
            Rows.of(data, Indices.take(among, Indices.spread(ROWS, among.length))),
            new Unit(variable, List.of(variable), own, false),
            points);
    Target target = data.target();
    boolean scores = target.family() instanceof Scored;
    List<String> classes = scores ? List.of() : target.classLabels();
    List<Effect.Curve> curves = new ArrayList<>();
    for (int k = classes.size() == 2 ? 1 : 0; k < predicted[0].length; k++) {
      int output = k;
      curves.add(
          curve(
              target.family() instanceof Scored family
                  ? family.meaning()
                  : classes.isEmpty() ? target.name() : "chance of " + classes.get(k),
              Stream.of(predicted).map(point -> point[output]).toArray(double[][]::new),
              !classes.isEmpty()));
    }
    return new Effect(variable, at, levels, curves);
  }

  /** Every value of a column that has few, and else evenly spread quantiles. */
  private static float[] quantiles(float[] column) {
    float[] few = Vectors.levels(column, POINTS);
    float[] sorted = column.clone();
    Arrays.sort(sorted);
    double[] spread =
        IntStream.range(0, POINTS)
            .mapToDouble(
                point ->
                    sorted[(int) (sorted.length * (TAIL + (1 - 2 * TAIL) * point / (POINTS - 1)))])
            .distinct()
            .toArray();
    return few.length > 0
        ? few
        : spread.length > 1
            ? Vectors.floats(spread)
            : new float[] {sorted[0], sorted[sorted.length - 1]};
  }

  /** For each point, output and row, the prediction with the unit's columns at that point. */
  private static double[][][] predictions(Predictor model, Rows rows, Unit unit, float[][] points) {
    double[][][] predicted = new double[points[0].length][][];
    try (Scope scope = new Scope()) {
      Predictor.Block block = model.prepare(rows, scope);
      INDArray old = scope.of(rows.columns(unit.columns()));
      for (int point = 0; point < predicted.length; point++) {
        int at = point;
        try (Scope step = new Scope()) {
          INDArray values =
              step.of(
                  Matrices.stack(
                      points.length, c -> Vectors.shift(new float[rows.rows()], points[c][at])));
          Change change = new Change(List.of(unit), values, step.copy(values).subi(old));
          predicted[point] =
              Tensors.doubles(
                  unit.has(model::uses)
                      ? block.replaced().apply(change, step)
                      : block.predictions());
        }
      }
    }
    return predicted;
  }

  private static Effect.Curve curve(String of, double[][] byPoint, boolean chance) {
    double[] mean =
        Stream.of(byPoint)
            .mapToDouble(rows -> Arrays.stream(rows).average().orElseThrow())
            .toArray();
    double[] shifts = new double[byPoint[0].length];
    for (int point = 0; point < mean.length; point++) {
      for (int i = 0; i < shifts.length; i++) {
        shifts[i] += (byPoint[point][i] - mean[point]) / mean.length;
      }
    }
    for (double[] rows : byPoint) {
      Vectors.axpy(-1, shifts, rows);
      Arrays.setAll(rows, i -> chance ? Math.max(0, Math.min(1, rows[i])) : rows[i]);
      Arrays.sort(rows);
    }
    int outside = (int) (BAND * shifts.length);
    return new Effect.Curve(
        of,
        mean,
        Matrices.column(byPoint, outside),
        Matrices.column(byPoint, shifts.length - 1 - outside));
  }
}
