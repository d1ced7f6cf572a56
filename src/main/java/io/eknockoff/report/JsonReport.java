package io.eknockoff.report;

import com.google.gson.stream.JsonWriter;
import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.Selection;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The command line's JSON. A number that is absent or not finite is null. */
final class JsonReport {
  private JsonReport() {}

  /** Writes one entry of {@code results} for each selection. */
  static void write(Writer out, List<Result> results) throws IOException {
    print(out, Map.of("results", results.stream().map(JsonReport::entry)));
  }

  private static Map<String, Object> entry(Result result) {
    Selection selection = result.selection();
    Evidence evidence = selection.evidence();
    Map<String, Object> entry = new LinkedHashMap<>();
    entry.put("target", evidence.target());
    entry.put("sets", selection.sets().stream().map(set -> entry(result, set)));
    entry.put("selected", selection.names().stream());
    entry.put("doubts", selection.doubts().stream());
    entry.put("warnings", result.warnings().stream());
    entry.put("errorRate", selection.rate());
    entry.put("rule", Text.label(selection.rule()));
    entry.put("heldOutFit", evidence.heldOutFit().orElse(Double.NaN));
    entry.put("settings", evidence.provenance());
    entry.put("features", evidence.features().stream().map(feature -> described(result, feature)));
    Map<String, Evidence> each = evidence.environments();
    if (!each.isEmpty()) {
      entry.put(
          "environments",
          each.entrySet().stream()
              .map(one -> entry(one.getKey(), one.getValue().select(selection.rate()))));
    }
    return entry;
  }

  private static Map<String, Object> entry(String environment, Selection there) {
    Map<String, Object> entry = new LinkedHashMap<>(Map.of("name", environment));
    entry.put("selected", there.names().stream());
    entry.put("settings", there.evidence().provenance());
    entry.put(
        "features", there.evidence().features().stream().map(feature -> entry(there, feature)));
    return entry;
  }

  private static Map<String, Object> described(Result result, FeatureEvidence feature) {
    Map<String, Object> entry = entry(result.selection(), feature);
    result.legend().level(feature).ifPresent(level -> entry.put("level", level));
    if (feature.gapsPValue().isPresent()) {
      entry.put("valuesPValue", feature.valuesPValue().orElse(Double.NaN));
      entry.put("gapsPValue", feature.gapsPValue().orElse(Double.NaN));
      result.foundIn(feature).ifPresent(part -> entry.put("foundIn", Text.label(part)));
    }
    if (!result.descriptions().headings().isEmpty()) {
      entry.put("description", result.descriptions().of(feature.members().get(0)));
    }
    return entry;
  }

  static Map<String, Object> entry(Result result, FeatureSet set) {
    Map<String, Object> entry = new LinkedHashMap<>(Map.of("members", set.members().stream()));
    entry.put("lead", set.lead());
    entry.put("pValue", set.pValue().orElse(Double.NaN));
    entry.put("weights", set.weights().stream());
    result.foundIn(set).ifPresent(part -> entry.put("foundIn", Text.label(part)));
    return entry;
  }

  private static Map<String, Object> entry(Selection selection, FeatureEvidence feature) {
    Map<String, Object> entry = new LinkedHashMap<>(Map.of("name", feature.name()));
    if (Result.isGroup(feature)) {
      entry.put("members", feature.members().stream());
    }
    entry.put("role", Text.label(feature.role()));
    entry.put("statistic", feature.statistic());
    entry.put("pValue", feature.pValue().orElse(Double.NaN));
    entry.put("adjustedPValue", selection.adjustedPValue(feature.name()).orElse(Double.NaN));
    entry.put("lossIncrease", feature.lossIncrease().orElse(Double.NaN));
    feature.interval().ifPresent(ends -> entry.put("interval", Stream.of(ends.low(), ends.high())));
    entry.put("direction", feature.direction());
    entry.put("selected", selection.contains(feature.name()));
    return entry;
  }

  /** Prints maps as objects and streams as arrays, one element at a time. */
  static void print(Writer out, Object value) throws IOException {
    JsonWriter json = new JsonWriter(out);
    json.setIndent("  ");
    print(json, value).flush();
    out.write('\n');
  }

  /** The same on one line. */
  static void printCompactly(Writer out, Object value) throws IOException {
    print(new JsonWriter(out), value).flush();
  }

  private static JsonWriter print(JsonWriter json, @Nullable Object value) throws IOException {
    if (value == null) {
      return json.nullValue();
    }
    if (value instanceof Map<?, ?> fields) {
      json.beginObject();
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        print(json.name(field.getKey().toString()), field.getValue());
      }
      return json.endObject();
    }
    if (value instanceof Stream<?> elements) {
      json.beginArray();
      for (Iterator<?> each = elements.iterator(); each.hasNext(); ) {
        print(json, each.next());
      }
      return json.endArray();
    }
    if (value instanceof Number number) {
      return Double.isFinite(number.doubleValue()) ? json.value(number) : json.nullValue();
    }
    return value instanceof Boolean flag
        ? json.value((boolean) flag)
        : json.value(value.toString());
  }
}
