package io.eknockoff;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.method.Context;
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
import java.util.stream.Stream;

/** The result of one analysis. It answers any error rate without a refit. Immutable. */
public final class Evidence {
  private final String target;
  private final Method method;
  private final Findings findings;
  private final Map<String, FeatureEvidence> features = new LinkedHashMap<>();
  private final List<String> warnings;
  private final Map<String, String> provenance;

  Evidence(
      Target target,
      Method method,
      Context context,
      Findings findings,
      Map<String, String> provenance) {
    this.target = target.name();
    this.method = method;
    this.findings = findings;
    for (Unit unit : context.features().units()) {
      features.put(
          unit.name(),
          new FeatureEvidence(unit, findings.byUnit().get(unit.name()), method.hasPValues()));
    }
    warnings =
        Stream.concat(context.warnings(target).stream(), findings.warnings().stream()).toList();
    this.provenance = Collections.unmodifiableMap(provenance);
  }

  /** The target's name. */
  public String target() {
    return target;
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
    return warnings;
  }

  /** The settings, seed, version and backend: what is needed to repeat the analysis. */
  public Map<String, String> provenance() {
    return provenance;
  }

  /**
   * The share of a constant prediction's held-out loss that the model removes: R squared, for
   * squared error.
   */
  public OptionalDouble heldOutFit() {
    return Double.isFinite(findings.explained())
        ? OptionalDouble.of(findings.explained())
        : OptionalDouble.empty();
  }

  /** The number of numeric columns that were analysed. */
  @Internal
  public int width() {
    return features.values().stream().mapToInt(feature -> feature.columns().length).sum();
  }

  /** The features that can be named while the error rate holds. */
  public Selection select(ErrorRate rate) {
    return new Selection(this, Decision.of(method, findings, rate));
  }
}
