package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.Selection;
import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** All that the Python and R packages get of a result, as JSON in the shape of their objects. */
@Internal
public final class CallerReport {
  private CallerReport() {}

  /** Writes it. The table comes by column, which a data frame takes as it is. */
  public static void write(Writer out, Result result, Origin origin) throws IOException {
    Selection selection = result.selection();
    List<FeatureEvidence> features = selection.evidence().features();
    Map<String, Object> table = new LinkedHashMap<>();
    for (FeatureTable.Field field : FeatureTable.of(result, List.of(result))) {
      table.put(underscored(field.heading()), features.stream().map(field.cell()));
    }
    StringWriter page = new StringWriter();
    HtmlReport.write(page, List.of(result), origin);
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("selected", columns(features.stream().filter(one -> selection.contains(one.name()))));
    all.put("leads", columns(selection.sets().stream().map(set -> set.features().get(0))));
    all.put("sets", selection.sets().stream().map(set -> JsonReport.entry(result, set)));
    all.put("table", table);
    all.put("doubts", selection.doubts().stream());
    all.put("notes", result.warnings().stream().map(origin.wording()));
    all.put("settings", selection.evidence().provenance());
    all.put("headline", (result.hasSets() ? result.setsHeadline() + "\n" : "") + result.headline());
    all.put("text", TextReport.of(result));
    all.put("page", page);
    all.put("effects", result.effects().stream().map(CallerReport::effect));
    JsonReport.printCompactly(out, all);
  }

  private static Stream<String> columns(Stream<FeatureEvidence> features) {
    return features.flatMap(one -> one.members().stream()).distinct();
  }

  /** pValue:North as p_value:North. */
  private static String underscored(String heading) {
    String key = StringUtils.substringBefore(heading, ":");
    return String.join("_", StringUtils.splitByCharacterTypeCamelCase(key)).toLowerCase(Locale.ROOT)
        + heading.substring(key.length());
  }

  private static Map<String, Object> effect(Effect effect) {
    return Map.of(
        "name",
        effect.variable(),
        "at",
        numbers(effect.at()),
        "levels",
        effect.levels().stream(),
        "curves",
        effect.curves().stream()
            .map(
                curve ->
                    Map.of(
                        "of",
                        curve.of(),
                        "mean",
                        numbers(curve.mean()),
                        "low",
                        numbers(curve.low()),
                        "high",
                        numbers(curve.high()))));
  }

  private static Stream<Double> numbers(double[] values) {
    return Arrays.stream(values).boxed();
  }
}
