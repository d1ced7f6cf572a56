package io.eknockoff.spark;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Selection;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.data.Unit;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Method;
import io.eknockoff.method.TestResult;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * A selection with its evidence as JSON, in calls that the old Gson on Spark's own class path has
 * too.
 */
final class SavedSelection {
  private static final int VERSION = 1;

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
    JsonObject json = new JsonObject();
    json.addProperty("formatVersion", VERSION);
    json.addProperty("errorRate", rate(selection.rate()));
    json.addProperty("target", parts.target());
    json.addProperty("method", Text.label(parts.method()));
    json.add("columns", texts(parts.columns().stream()));
    json.add("warnings", texts(parts.warnings().stream()));
    json.add("family", texts(inference.family().stream()));
    // Numbers are text, since JSON has no NaN.
    json.addProperty("leastPValue", Double.toString(inference.leastPValue()));
    json.addProperty("heldOutFit", Double.toString(inference.explained()));
    JsonObject provenance = new JsonObject();
    parts.provenance().forEach(provenance::addProperty);
    json.add("provenance", provenance);
    JsonArray units = new JsonArray();
    for (Unit unit : parts.units()) {
      JsonObject entry = new JsonObject();
      entry.addProperty("name", unit.name());
      entry.add("columns", texts(Arrays.stream(unit.columns()).boxed()));
      TestResult found = inference.byUnit().get(unit.name());
      if (found != null) {
        entry.add(
            "finding",
            texts(
                Stream.of(
                    found.statistic(),
                    found.pValue(),
                    found.increase(),
                    found.low(),
                    found.high(),
                    (double) found.direction())));
      }
      units.add(entry);
    }
    json.add("features", units);
    return json.toString();
  }

  static Selection read(String text) {
    JsonObject json = new Gson().fromJson(text, JsonObject.class);
    int version = json.get("formatVersion").getAsInt();
    if (version != VERSION) {
      throw new InputException(
          "This model has format version %d, but eknockoff %s reads only version %d; use a later release.",
          version, EKnockoff.version(), VERSION);
    }
    List<String> columns = texts(json.get("columns"));
    List<Unit> units = new ArrayList<>();
    Map<String, TestResult> found = new HashMap<>();
    for (JsonElement element : json.getAsJsonArray("features")) {
      JsonObject entry = element.getAsJsonObject();
      String name = entry.get("name").getAsString();
      int[] own = texts(entry.get("columns")).stream().mapToInt(Integer::parseInt).toArray();
      units.add(new Unit(name, Arrays.stream(own).mapToObj(columns::get).toList(), own, false));
      if (entry.has("finding")) {
        double[] values =
            texts(entry.get("finding")).stream().mapToDouble(Double::parseDouble).toArray();
        found.put(
            name,
            new TestResult(values[0], values[1], values[2], values[3], values[4], (int) values[5]));
      }
    }
    Map<String, String> provenance = new LinkedHashMap<>();
    json.getAsJsonObject("provenance")
        .entrySet()
        .forEach(entry -> provenance.put(entry.getKey(), entry.getValue().getAsString()));
    Inference inference =
        new Inference(
            found,
            texts(json.get("family")),
            json.get("leastPValue").getAsDouble(),
            json.get("heldOutFit").getAsDouble(),
            List.of(),
            Map.of(),
            List.of());
    Method method = Choices.of("The method", json.get("method").getAsString(), Method.class);
    return new Evidence(
            new Evidence.Parts(
                json.get("target").getAsString(),
                method,
                columns,
                units,
                inference,
                texts(json.get("warnings")),
                provenance))
        .select(rate(json.get("errorRate").getAsString()));
  }

  private static JsonArray texts(Stream<?> values) {
    JsonArray array = new JsonArray();
    values.forEach(value -> array.add(new JsonPrimitive(value.toString())));
    return array;
  }

  private static List<String> texts(JsonElement array) {
    return StreamSupport.stream(array.getAsJsonArray().spliterator(), false)
        .map(JsonElement::getAsString)
        .toList();
  }
}
