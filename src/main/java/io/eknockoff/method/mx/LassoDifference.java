package io.eknockoff.method.mx;

import io.eknockoff.data.Target;
import io.eknockoff.knockoff.AugmentedDesign;
import io.eknockoff.method.ModelX;
import io.eknockoff.method.Settings;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.List;

/**
 * Method {@code mx}: model-X knockoffs (Candes, Fan, Janson and Lv, 2018). W = |b| - |b of the
 * knockoff| in one cross-validated Lasso on both.
 *
 * <p>Guarantee: given the features' true law, null signs are independent coin flips, for any
 * response. Cost: p^3 + n p^2 for Gaussian knockoffs, and a Lasso on 2 p columns.
 */
@Internal
public final class LassoDifference extends ModelX {
  /** Reads the options. */
  public LassoDifference(Settings settings) {
    super(settings);
  }

  @Override
  protected AugmentedDesign.Importance importance(Target target, Run run) {
    return lasso(target, run);
  }

  @Override
  public List<String> ignored(Target target) {
    return target.design().parts();
  }
}
