package io.eknockoff.method;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.diagnostics.Normality;
import io.eknockoff.knockoff.AugmentedDesign;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.Knockoffs;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.learner.Lasso;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import java.util.List;
import java.util.Map;

/**
 * What model-X procedures on all rows share: one draw of all knockoffs, and one fit to them and the
 * features together.
 */
@Internal
public abstract class ModelX implements Procedure {
  /** The guarantee of every procedure whose statistic treats a feature and its knockoff alike. */
  public static final String GUARANTEE =
      "The bound is exact if the knockoffs come from the features' true distribution; with an estimated one it is approximate.";

  private final KnockoffOptions options;

  /** Reads the options. */
  protected ModelX(Settings settings) {
    options =
        new KnockoffOptions(settings, Sampler.GAUSSIAN, Construction.MVR, Normality::manySkewed);
  }

  /** The importance of every column, knockoff or not. */
  protected abstract AugmentedDesign.Importance importance(Target target, Run run);

  /** The absolute weights of a cross-validated Lasso. */
  public static AugmentedDesign.Importance lasso(Target target, Run run) {
    return (x, free) -> Lasso.withDefaults().fit(x, target, free, run).sizes(x.width());
  }

  @Override
  public List<Settings.Key<?>> options() {
    return KnockoffOptions.OPTIONS;
  }

  @Override
  public String guarantee() {
    return GUARANTEE;
  }

  @Override
  public Tester prepare(Features features, Scope scope, Run shared) {
    int[] rows = Indices.range(features.rows());
    Knockoffs knockoffs = options.fitJointly(features, rows, features.varied(), scope, shared);
    return (target, run) -> {
      AugmentedDesign pairs = knockoffs.draw(rows, run);

      Map<String, Double> w = pairs.differences(importance(target, run.child("learner", 0)), run);
      return Inference.ofSigns(features, w)
          .doubting(knockoffs.doubts(pairs))
          .noting(knockoffs.details());
    };
  }
}
