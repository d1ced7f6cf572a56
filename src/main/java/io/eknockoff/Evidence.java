package io.eknockoff;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.method.Decision;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.NameIndex;
import io.eknockoff.runtime.Value;
import java.util.AbstractList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The result of one analysis. It answers any error rate without a refit. Immutable. */
public final class Evidence extends Value {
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
      Inference inference,
      List<String> warnings,
      Map<String, String> provenance) {}

  private final Parts parts;
  private final boolean pValues;
  private @Nullable Lookup lookup;

  /** The units by their names, and by their members'. */
  private record Lookup(NameIndex names, Map<String, Unit> holders) {}

  /** Puts evidence together. */
  @Internal
  public Evidence(Parts parts) {
    this.parts = parts;
    pValues = parts.method.hasPValues();
  }

  /** The same with more doubts, and their notes. */
  @Internal
  public Evidence doubting(List<Doubt> more) {
    return new Evidence(
        new Parts(
            parts.target,
            parts.method,
            parts.columns,
            parts.units,
            parts.inference.doubting(more),
            Stream.concat(parts.warnings.stream(), more.stream().map(Doubt::note)).toList(),
            parts.provenance));
  }

  /** The target's name. */
  public String target() {
    return parts.target;
  }

  /** Every feature, in column order. */
  public List<FeatureEvidence> features() {
    // Made as they are asked for, since there may be millions.
    return new AbstractList<>() {
      @Override
      public FeatureEvidence get(int place) {
        return of(parts.units.get(place));
      }

      @Override
      public int size() {
        return parts.units.size();
      }
    };
  }

  private FeatureEvidence of(Unit unit) {
    return new FeatureEvidence(unit, parts.inference.byUnit().get(unit.name()), pValues);
  }

  private synchronized Lookup lookup() {
    if (lookup == null) {
      Map<String, Unit> holders = new HashMap<>();
      for (Unit unit : parts.units) {
        for (String member : unit.members()) {
          if (!member.equals(unit.name())) {
            holders.put(member, unit);
          }
        }
      }
      lookup = new Lookup(new NameIndex(Unit.namesOf(parts.units)), holders);
    }
    return lookup;
  }

  /** The feature of this name, or the group that holds it. */
  public FeatureEvidence feature(String name) {
    return find(name).orElseThrow(() -> new InputException("There is no feature '%s'.", name));
  }

  Optional<FeatureEvidence> find(String name) {
    int place = lookup().names.find(name);
    return Optional.ofNullable(place < 0 ? lookup().holders.get(name) : parts.units.get(place))
        .map(this::of);
  }

  /**
   * The evidence within each environment, by name; empty if the target has none. A selection from
   * one of them is about that environment alone.
   */
  public Map<String, Evidence> environments() {
    Map<String, Evidence> each = new TreeMap<>();
    parts
        .inference
        .environments()
        .forEach(
            (name, found) -> {
              Map<String, String> own = new LinkedHashMap<>(parts.provenance);
              own.keySet().removeAll(List.of("environments", "events", "weights"));
              own.putAll(found.details());
              each.put(
                  name,
                  new Evidence(
                      new Parts(
                          parts.target,
                          parts.method,
                          parts.columns,
                          parts.units,
                          found,
                          found.warnings(),
                          own)));
            });
    return Collections.unmodifiableMap(each);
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
    return DoubleStream.of(parts.inference.explained()).filter(Double::isFinite).findAny();
  }

  /** The features that can be named while the error rate holds. */
  public Selection select(ErrorRate rate) {
    long rows = Long.parseLong(parts.provenance.getOrDefault("rows", "0"));
    return new Selection(this, Decision.of(parts.method, parts.inference, rate, rows));
  }

  @Override
  protected List<Object> state() {
    return List.of(target(), features(), warnings(), provenance());
  }

  /** The same with more warnings. */
  @Internal
  public Evidence warning(List<String> more) {
    List<String> all = Stream.concat(parts.warnings.stream(), more.stream()).toList();
    return new Evidence(
        new Parts(
            parts.target,
            parts.method,
            parts.columns,
            parts.units,
            parts.inference,
            all,
            parts.provenance));
  }

  /** Takes the evidence apart. */
  @Internal
  public Parts parts() {
    return parts;
  }
}
