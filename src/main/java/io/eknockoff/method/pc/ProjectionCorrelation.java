package io.eknockoff.method.pc;

import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Normality;
import io.eknockoff.diagnostics.Outliers;
import io.eknockoff.knockoff.AugmentedDesign;
import io.eknockoff.knockoff.ColumnSampler;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.Knockoffs;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.method.Inference;
import io.eknockoff.method.KnockoffOptions;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Settings;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Method {@code pc} (Liu, Ke, Liu and Li, 2022). A quarter of the rows screens by projection
 * correlation; on the rest, W = PC(x, y)^2 - PC(knockoff, y)^2 for each kept feature.
 *
 * <p>Guarantee: only if screening kept every true feature and the kept ones' law is right; on
 * correlated features it fails. Cost: p n log n.
 */
@Internal
public final class ProjectionCorrelation implements Procedure {
  private static final double SCREENING_SHARE = 0.25; // of the rows, as in its paper
  private static final int MOST_KEPT = 100; // features, likewise

  private final double share;
  private final KnockoffOptions options;

  /** Reads the options. */
  public ProjectionCorrelation(Settings settings) {
    share = settings.get(Settings.TRAIN_SHARE).orElse(SCREENING_SHARE);
    // Sparse, because shrinkage weakens the very correlations that a marginal statistic leans on.
    options =
        new KnockoffOptions(settings, Sampler.SPARSE, Construction.MVR, Normality::manySkewed);
  }

  @Override
  public List<Settings.Key<?>> options() {
    return List.of(Settings.TRAIN_SHARE, Settings.SAMPLER, Settings.CONSTRUCTION);
  }

  @Override
  public String guarantee() {
    return "The guarantee holds only if screening kept every true feature, and fails on correlated ones.";
  }

  @Override
  public Outliers.Care outliers() {
    return Outliers.Care.OWN;
  }

  @Override
  public Tester prepare(Features features, Scope scope, Run shared) {
    return (target, run) -> test(features, target, run);
  }

  private Inference test(Features all, Target target, Run run) {
    Split split = Split.checked(target, share, Split.LEAST_FITTED, run);
    List<Unit> varied = all.varied();
    double[] each = withEach(all.take(split.train()).store(), target.take(split.train()), run);
    ToDoubleFunction<Unit> best =
        unit -> Arrays.stream(Indices.take(each, unit.columns())).max().orElseThrow();
    float[] scores = Vectors.floats(varied.stream().mapToDouble(best).toArray());
    int count = Math.max(1, Math.min(MOST_KEPT, (split.test().length - 1) / 2));
    List<Unit> kept = Indices.take(varied, Indices.largest(scores, count, -1));
    try (Scope scope = new Scope()) {
      Features near = withNeighbours(all, kept, run);
      Set<String> names = Set.copyOf(Unit.namesOf(kept));
      List<Unit> units =
          near.tested().stream().filter(unit -> names.contains(unit.name())).toList();
      Knockoffs knockoffs = options.fitJointly(near, Indices.range(all.rows()), units, scope, run);
      AugmentedDesign pairs = knockoffs.draw(split.test(), run);
      AugmentedDesign.Importance correlations =
          (x, free) -> withEach(x, target.take(split.test()), run);
      return Inference.ofSigns(all, pairs.differences(correlations, run))
          .doubting(knockoffs.doubts(pairs))
          .noting(knockoffs.details());
    }
  }

  /** The kept units, the covariates, and the columns that predict the kept ones. */
  private static Features withNeighbours(Features all, List<Unit> kept, Run run) {
    List<Neighbours.Request> requests =
        kept.stream()
            .flatMap(unit -> ColumnSampler.requests(all.columns(), unit.columns(), false).stream())
            .toList();
    BitSet wanted = new BitSet();
    Stream.concat(
            Stream.of(Unit.columnsOf(kept), all.adjustedColumns()),
            Neighbours.of(all.store(), requests, run).stream())
        .flatMapToInt(Arrays::stream)
        .forEach(wanted::set);
    return all.keeping(wanted::get);
  }

  /** Each column's squared projection correlation with the target, summed over classes. */
  private static double[] withEach(ColumnStore x, Target target, Run run) {
    List<Ranks> y = Stream.of(target.standardised()).map(Ranks::of).toList();
    IntFunction<Double> one =
        j -> y.stream().mapToDouble(Ranks.of(x.column(j))::squaredCorrelation).sum();
    return run.map("Correlations", x.width(), one).stream().mapToDouble(value -> value).toArray();
  }
}
