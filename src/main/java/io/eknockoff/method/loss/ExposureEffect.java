package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.family.Counts;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * Adds the logarithm of a count's exposure as a covariate. The count may not grow in proportion to
 * it, and a feature that goes with the exposure would be credited with the difference.
 *
 * @param plain tests a target that has no exposures
 */
record ExposureEffect(
    Features features, Procedure.Tester plain, Function<Features, Procedure.Tester> testers)
    implements Procedure.Tester {
  @Override
  public boolean isSeeded() {
    return plain.isSeeded();
  }

  @Override
  public Inference test(Target target, Run run) {
    if (!(target.family() instanceof Counts counts && counts.hasExposures())) {
      return plain.test(target, run);
    }
    float[] logs = Vectors.floats(Arrays.stream(counts.expected()).map(Math::log).toArray());
    return testers.apply(features.withCovariates("exposure", List.of(logs))).test(target, run);
  }
}
