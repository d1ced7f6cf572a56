package io.eknockoff.method.rank;

import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Normality;
import io.eknockoff.knockoff.AugmentedDesign;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.Knockoffs;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.method.HoldOut;
import io.eknockoff.method.Inference;
import io.eknockoff.method.KnockoffOptions;
import io.eknockoff.method.ModelX;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Settings;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import java.util.List;
import java.util.Map;

/**
 * Method {@code rank}, in the style of RANK (Fan, Demirkaya, Li and Lv, 2020). On one half of the
 * rows a Lasso keeps some features and a sparse precision is estimated; on the other, W = |b| - |b
 * of the knockoff| for the kept ones.
 *
 * <p>Guarantee: that of model-X knockoffs, given the precision. Cost: two Lassos, and p^2 memory.
 */
@Internal
public final class Rank implements Procedure {
  private final double share;
  private final KnockoffOptions options;

  /** Reads the options. */
  public Rank(Settings settings) {
    share = settings.get(Settings.TRAIN_SHARE).orElse(HoldOut.HALF);
    options =
        new KnockoffOptions(settings, Sampler.SPARSE, Construction.MVR, Normality::manySkewed);
  }

  @Override
  public List<Settings.Key<?>> options() {
    return List.of(
        Settings.TRAIN_SHARE, Settings.COVARIANCE, Settings.SAMPLER, Settings.CONSTRUCTION);
  }

  @Override
  public String guarantee() {
    return ModelX.GUARANTEE;
  }

  @Override
  public Tester prepare(Features features, Scope scope, Run shared) {
    return (target, run) -> test(features, target, run);
  }

  private Inference test(Features features, Target target, Run run) {
    Split split = Split.checked(target, share, Split.LEAST_FITTED, run);
    double[] sizes =
        ModelX.lasso(target.take(split.train()), run.child("screen", 0).child("learner", 0))
            .of(features.take(split.train()).store(), features.adjustedColumns());
    List<Unit> kept =
        features.tested().stream().filter(unit -> unit.has(j -> sizes[j] > 0)).toList();
    if (kept.isEmpty()) {
      return Inference.ofSigns(features, Map.of());
    }
    try (Scope scope = new Scope()) {
      Knockoffs knockoffs = options.fitJointly(features, split.train(), kept, scope, run);
      AugmentedDesign.Importance lasso =
          ModelX.lasso(target.take(split.test()), run.child("learner", 0));
      AugmentedDesign pairs = knockoffs.draw(split.test(), run);
      return Inference.ofSigns(features, pairs.differences(lasso, run))
          .doubting(knockoffs.doubts(pairs))
          .noting(knockoffs.details());
    }
  }

  @Override
  public List<String> ignored(Target target) {
    return target.design().parts();
  }
}
