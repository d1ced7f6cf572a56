package io.eknockoff.spark;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Selection;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Method;
import io.eknockoff.method.TestResult;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import io.eknockoff.sets.Candidate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/**
 * A selection with its evidence as JSON. Numbers that can be NaN are text, since JSON has none. The
 * fields' names are the format; they are in plain classes for the old Gson on Spark's own class
 * path.
 */
final class SavedSelection {
  private static final int VERSION =
      2; // version 1 lacks only the candidates and doubts, which are then none

  @SuppressWarnings("UnusedVariable") // read from the JSON, before any other field
  private int formatVersion;

  private String errorRate = "";
  private String target = "";
  private String method = "";
  private List<String> columns = List.of();
  private List<String> warnings = List.of();
  private List<String> family = List.of();
  private String leastPValue = "";
  private String heldOutFit = "";
  private Map<String, String> provenance = new LinkedHashMap<>();
  private List<Feature> features = new ArrayList<>();

  private List<Group> candidates = new ArrayList<>();

  private List<Check> doubts = new ArrayList<>();

  /** A {@link Doubt}. */
  private static final class Check {
    String reason = "";
    String note = "";
    List<String> units = List.of();
  }

  /** A {@link Candidate}. */
  private static final class Group {
    List<String> units = List.of();
    List<Double> weights = List.of();
    double pValue;
    double miss;
  }

  /** A finding holds the numbers of a {@link TestResult}, in its order. */
  private static final class Feature {
    String name = "";
    List<String> columns = List.of();
    @Nullable List<String> finding;
  }

  private SavedSelection() {}

  static String rate(ErrorRate rate) {
    return Text.label(rate.kind())
        + " "
        + rate.level()
        + " "
        + rate.tolerance()
        + rate.rule().map(rule -> " " + Text.label(rule)).orElse("");
  }

  static ErrorRate rate(String text) {
    List<String> parts = List.of(text.split(" "));
    if (parts.size() < 3 || !parts.subList(1, 3).stream().allMatch(NumberUtils::isCreatable)) {
      throw new InputException(
          "The error rate must read like 'fdr 0.1 0', not '%s'; use setErrorRate.", text);
    }
    double level = Double.parseDouble(parts.get(1));
    double tolerance = Double.parseDouble(parts.get(2));
    ErrorRate rate =
        switch (Choices.of("The error rate", parts.get(0), ErrorRate.Kind.class)) {
          case FDR -> ErrorRate.fdr(level);
          case FDP -> ErrorRate.fdp(tolerance, level);
          case K_FWER -> ErrorRate.kFwer((int) tolerance, level);
        };
    return parts.size() > 3 ? rate.with(Choices.of("The rule", parts.get(3), Rule.class)) : rate;
  }

  static String write(Selection selection) {
    Evidence.Parts parts = selection.evidence().parts();
    Inference inference = parts.inference();
    SavedSelection saved = new SavedSelection();
    saved.formatVersion = VERSION;
    saved.errorRate = rate(selection.rate());
    saved.target = parts.target();
    saved.method = Text.label(parts.method());
    saved.columns = parts.columns();
    saved.warnings = parts.warnings();
    saved.family = inference.family();
    saved.leastPValue = Double.toString(inference.leastPValue());
    saved.heldOutFit = Double.toString(inference.explained());
    saved.provenance.putAll(parts.provenance());
    for (Unit unit : parts.units()) {
      Feature feature = new Feature();
      feature.name = unit.name();
      feature.columns = Arrays.stream(unit.columns()).mapToObj(Integer::toString).toList();
      TestResult t = inference.byUnit().get(unit.name());
      if (t != null) {
        double[] numbers = {
          t.statistic(), t.pValue(), t.increase(), t.low(), t.high(), t.direction()
        };
        feature.finding = Arrays.stream(numbers).mapToObj(Double::toString).toList();
      }
      saved.features.add(feature);
    }
    for (Candidate candidate : inference.candidates()) {
      Group group = new Group();
      group.units = candidate.units();
      group.weights = candidate.weights();
      group.pValue = candidate.pValue();
      group.miss = candidate.miss();
      saved.candidates.add(group);
    }
    for (Doubt doubt : inference.doubts()) {
      Check check = new Check();
      check.reason = doubt.reason();
      check.note = doubt.note();
      check.units = doubt.units();
      saved.doubts.add(check);
    }
    return new Gson().toJson(saved);
  }

  static Selection read(String text) {
    JsonObject json = new Gson().fromJson(text, JsonObject.class);
    int version = json.get("formatVersion").getAsInt();
    if (version < 1 || version > VERSION) {
      throw new InputException(
          "This model has format version %d, but eknockoff %s reads only up to version %d; use a later release.",
          version, EKnockoff.version(), VERSION);
    }
    SavedSelection saved = new Gson().fromJson(json, SavedSelection.class);
    return saved.evidence().select(rate(saved.errorRate));
  }

  private Evidence evidence() {
    List<Unit> units = new ArrayList<>();
    Map<String, TestResult> found = new HashMap<>();
    for (Feature feature : features) {
      int[] own = feature.columns.stream().mapToInt(Integer::parseInt).toArray();
      units.add(new Unit(feature.name, Indices.take(columns, own), own, false));
      if (feature.finding != null) {
        double[] t = feature.finding.stream().mapToDouble(Double::parseDouble).toArray();
        found.put(feature.name, new TestResult(t[0], t[1], t[2], t[3], t[4], (int) t[5]));
      }
    }
    Inference inference =
        new Inference(
                found, family, Double.parseDouble(leastPValue), Double.parseDouble(heldOutFit))
            .doubting(
                doubts.stream().map(one -> new Doubt(one.reason, one.note, one.units)).toList())
            .proposing(
                candidates.stream()
                    .map(one -> new Candidate(one.units, one.weights, one.pValue, one.miss))
                    .toList());
    Method kind = Choices.of("The method", method, Method.class);
    return new Evidence(
        new Evidence.Parts(
            target, kind, columns, units, inference, List.copyOf(warnings), provenance));
  }
}
