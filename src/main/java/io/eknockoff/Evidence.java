package io.eknockoff;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Unit;
import io.eknockoff.method.Decision;
import io.eknockoff.method.Findings;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** The result of one analysis. It answers any error rate without a refit. Immutable. */
public final class Evidence {
  /**
   * Everything that evidence is made of.
   *
   * @param columns the variable that each numeric column belongs to
   */
  @Internal
  public record Parts(
      String target,
      Method method,
      List<String> columns,
      List<Unit> units,
      Findings findings,
      List<String> warnings,
      Map<String, String> provenance) {}

  private final Parts parts;
  private final Map<String, FeatureEvidence> features = new LinkedHashMap<>();

  /** Puts evidence together. */
  @Internal
  public Evidence(Parts parts) {
    this.parts = parts;
    for (Unit unit : parts.units) {
      features.put(
          unit.name(),
          new FeatureEvidence(
              unit, parts.findings.byUnit().get(unit.name()), parts.method.hasPValues()));
    }
  }

  /** The target's name. */
  public String target() {
    return parts.target;
  }

  /** Every feature, in column order. */
  public List<FeatureEvidence> features() {
    return List.copyOf(features.values());
  }

  /** The feature of this name, or the group that holds it. */
  public FeatureEvidence feature(String name) {
    FeatureEvidence own = features.get(name);
    return own != null
        ? own
        : features.values().stream()
            .filter(feature -> feature.members().contains(name))
            .findFirst()
            .orElseThrow(() -> new InputException("There is no feature '%s'.", name));
  }

  /** What to know before trusting the result. */
  public List<String> warnings() {
    return parts.warnings;
  }

  /** The settings, seed, version and backend: what is needed to repeat the analysis. */
  public Map<String, String> provenance() {
    return Collections.unmodifiableMap(parts.provenance);
  }

  /**
   * The share of a constant prediction's held-out loss that the model removes: R squared, for
   * squared error.
   */
  public OptionalDouble heldOutFit() {
    return Double.isFinite(parts.findings.explained())
        ? OptionalDouble.of(parts.findings.explained())
        : OptionalDouble.empty();
  }

  /** The features that can be named while the error rate holds. */
  public Selection select(ErrorRate rate) {
    return new Selection(this, Decision.of(parts.method, parts.findings, rate));
  }

  /** Takes the evidence apart. */
  @Internal
  public Parts parts() {
    return parts;
  }
}
