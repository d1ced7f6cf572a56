package io.eknockoff.simulate;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.data.Dataset;
import io.eknockoff.runtime.Internal;
import java.util.Set;

/** A data set, and the variables that its target truly depends on. */
@Internal
public record Planted(Dataset data, Set<String> truth) {
  /** Whether a feature is true, or a group holds a true one. */
  public boolean isTrue(FeatureEvidence feature) {
    return feature.members().stream().anyMatch(truth::contains);
  }
}
