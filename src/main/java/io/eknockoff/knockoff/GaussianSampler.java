package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.List;

/** Draws Gaussian knockoffs of some units from their exact joint law. */
@Internal
public interface GaussianSampler extends Replacer {
  /** The cheaper of the two for this law and so many columns. */
  static GaussianSampler of(GaussianLaw law, SMatrix separation, List<Unit> units, Run run) {
    return law.isThin() && Unit.columnsOf(units).length > law.factor().size(1)
        ? ThinKnockoffs.of(law, separation, units, run)
        : GaussianKnockoffs.of(law, separation, units, run);
  }

  /** The same sampler with other random numbers. */
  GaussianSampler reseeded(long other);
}
