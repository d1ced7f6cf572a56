package io.eknockoff.simulate;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.Set;

/** A data set, and the variables that its target truly depends on. */
@Internal
public record Planted(Dataset data, Set<String> truth) {
  /** Whether a feature is true, or a group holds a true one. */
  public boolean isTrue(FeatureEvidence feature) {
    return feature.members().stream().anyMatch(truth::contains);
  }

  /** The target cut into classes of these shares, lowest first; unchanged without any. */
  public Planted inClasses(double... shares) {
    if (shares.length == 0) {
      return this;
    }
    int[] order = Indices.order(data.target().values());
    double[] codes = new double[order.length];
    double below = 0;
    for (int k = 1; k < shares.length; k++) {
      below += shares[k - 1];
      for (int i = (int) Math.round(below * order.length); i < order.length; i++) {
        codes[order[i]] = k;
      }
    }
    return new Planted(
        Dataset.of(data.features(), Target.classes(data.target().name(), codes)), truth);
  }
}
