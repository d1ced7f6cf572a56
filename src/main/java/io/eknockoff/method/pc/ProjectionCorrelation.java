package io.eknockoff.method.pc;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.diagnostics.Normality;
import io.eknockoff.diagnostics.OutlierCare;
import io.eknockoff.knockoff.AugmentedDesign;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.Knockoffs;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.method.Inference;
import io.eknockoff.method.KnockoffOptions;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Settings;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Method {@code pc} (Liu, Ke, Liu and Li, 2022). A quarter of the rows screens by projection
 * correlation; on the rest, W = PC(x, y)^2 - PC(knockoff, y)^2 for each kept feature.
 *
 * <p>Guarantee: for independent features. A null feature that goes with a true one beats its
 * knockoff unless that copies the link exactly, which neither the screening nor an estimated law
 * allows; so selecting a correlated feature puts the bound in doubt. Cost: p n log n.
 */
@Internal
public final class ProjectionCorrelation implements Procedure {
  private static final double SCREENING_SHARE = 0.25; // of the rows, as in its paper
  private static final int MOST_KEPT = 100; // features, likewise
  private static final double CHANCE = 0.01; // that independent features are taken for correlated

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
    return "The bound holds for independent features, and fails on correlated ones.";
  }

  @Override
  public OutlierCare outliers() {
    return OutlierCare.OWN;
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
    int[] columns = Indices.union(Unit.columnsOf(kept), all.adjustedColumns());
    Features few = all.keeping(j -> ArrayUtils.contains(columns, j));
    try (Scope scope = new Scope()) {
      Knockoffs knockoffs = options.fitJointly(few, split.test(), few.varied(), scope, run);
      AugmentedDesign pairs = knockoffs.draw(split.test(), run);
      AugmentedDesign.Importance correlations =
          (x, free) -> withEach(x, target.take(split.test()), run);
      return Inference.ofSigns(all, pairs.differences(correlations, run))
          .doubting(withdrawal(correlated(all, kept)))
          .doubting(knockoffs.doubts(pairs))
          .noting(knockoffs.details());
    }
  }

  /** The names of the units that go with another column by more than chance allows. */
  private static List<String> correlated(Features all, List<Unit> kept) {
    ColumnStore x = all.store();
    int[] columns = Unit.columnsOf(kept);
    double chance = Tails.quantile(CHANCE / 2 / x.width() / columns.length) * Math.sqrt(x.rows());

    Set<String> linked = new LinkedHashSet<>();
    for (List<Integer> some : Indices.batches(Arrays.stream(columns).boxed().toList(), x.batch())) {
      Run.checkInterrupt();
      float[][] products = x.products(Matrices.stack(some.size(), a -> x.column(some.get(a))));
      for (int a = 0; a < some.size(); a++) {
        Unit unit = all.owner(some.get(a)).orElseThrow();
        float[] sizes = Vectors.abs(products[a]);
        Arrays.stream(unit.columns()).forEach(j -> sizes[j] = 0);
        if (Indices.largest(sizes, 1, (float) chance).length > 0) {
          linked.add(unit.name());
        }
      }
    }
    return List.copyOf(linked);
  }

  /** Each column's squared projection correlation with the target, summed over classes. */
  private static double[] withEach(ColumnStore x, Target target, Run run) {
    List<Ranks> y = Stream.of(target.standardised()).map(Ranks::of).toList();
    IntFunction<Double> one =
        j -> y.stream().mapToDouble(Ranks.of(x.column(j))::squaredCorrelation).sum();
    return run.map("Correlations", x.width(), one).stream().mapToDouble(value -> value).toArray();
  }

  /** The bound is on the whole selection, so it is withdrawn whichever features are selected. */
  private static List<Doubt> withdrawal(List<String> correlated) {
    return Doubt.when(
        !correlated.isEmpty(),
        "method pc does not hold it on correlated features",
        Text.format(
            "Method pc breaks its bound where features are correlated, and there most of what it selects can be false; confirm with method loss or mx any finding among: %s.",
            Text.list(correlated)));
  }
}
