package io.eknockoff.report;

import com.google.gson.stream.JsonWriter;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.Selection;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** The command line's JSON. A number that is absent or not finite is null. */
@Internal
public final class JsonReport {
  private JsonReport() {}

  /** Writes one entry of {@code results} for each selection. */
  public static void write(Writer out, List<Result> results) throws IOException {
    JsonWriter json = open(out);
    json.beginObject().name("results").beginArray();
    for (Result result : results) {
      Selection selection = result.selection();
      json.beginObject().name("target").value(selection.evidence().target());
      strings(json.name("selected"), selection.names());
      strings(json.name("warnings"), result.warnings());
      json.name("errorRate")
          .value(selection.rate().toString())
          .name("rule")
          .value(Text.label(selection.rule()));
      number(json.name("heldOutFit"), selection.evidence().heldOutFit());
      json.name("settings").beginObject();
      for (Map.Entry<String, String> entry : selection.evidence().provenance().entrySet()) {
        json.name(entry.getKey()).value(entry.getValue());
      }
      json.endObject().name("features").beginArray();
      for (FeatureEvidence feature : selection.evidence().features()) {
        feature(json, selection, feature);
      }
      json.endArray().endObject();
    }
    json.endArray().endObject().flush();
    out.write('\n');
  }

  static JsonWriter open(Writer out) {
    JsonWriter json = new JsonWriter(out);
    json.setIndent("  ");
    return json;
  }

  private static void feature(JsonWriter json, Selection selection, FeatureEvidence feature)
      throws IOException {
    json.beginObject().name("name").value(feature.name());
    if (Result.isGroup(feature)) {
      strings(json.name("members"), feature.members());
    }
    json.name("role").value(Text.label(feature.role()));
    number(json.name("statistic"), OptionalDouble.of(feature.statistic()));
    number(json.name("pValue"), feature.pValue());
    number(json.name("adjustedPValue"), selection.adjustedPValue(feature.name()));
    number(json.name("lossIncrease"), feature.lossIncrease());
    Optional<FeatureEvidence.Interval> interval = feature.interval();
    if (interval.isPresent()) {
      json.name("interval").beginArray();
      number(json, OptionalDouble.of(interval.get().low()));
      number(json, OptionalDouble.of(interval.get().high()));
      json.endArray();
    }
    json.name("direction")
        .value(feature.direction())
        .name("selected")
        .value(selection.contains(feature.name()))
        .endObject();
  }

  private static void strings(JsonWriter json, List<String> values) throws IOException {
    json.beginArray();
    for (String value : values) {
      json.value(value);
    }
    json.endArray();
  }

  private static void number(JsonWriter json, OptionalDouble value) throws IOException {
    if (value.isPresent() && Double.isFinite(value.getAsDouble())) {
      json.value(value.getAsDouble());
    } else {
      json.nullValue();
    }
  }
}
