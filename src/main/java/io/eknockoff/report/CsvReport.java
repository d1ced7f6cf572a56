package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.Selection;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.OptionalDouble;

/** One CSV row for each target and feature. */
final class CsvReport {
  private static final String HEADER =
      "target,name,selected,statistic,pValue,adjustedPValue,lossIncrease,low,high,direction,role,members";

  private CsvReport() {}

  static void write(Writer out, List<Result> results) throws IOException {
    out.write(HEADER + "\n");
    for (Result result : results) {
      Selection found = result.selection();
      CsvOutput.write(out, found.evidence().features().stream().map(one -> row(found, one)));
    }
  }

  private static List<String> row(Selection selection, FeatureEvidence feature) {
    return List.of(
        CsvOutput.text(selection.evidence().target()),
        CsvOutput.text(feature.name()),
        Boolean.toString(selection.contains(feature.name())),
        Double.toString(feature.statistic()),
        number(feature.pValue()),
        number(selection.adjustedPValue(feature.name())),
        number(feature.lossIncrease()),
        feature.interval().map(range -> Double.toString(range.low())).orElse(""),
        feature.interval().map(range -> Double.toString(range.high())).orElse(""),
        Integer.toString(feature.direction()),
        Text.label(feature.role()),
        Result.isGroup(feature) ? CsvOutput.text(String.join("|", feature.members())) : "");
  }

  private static String number(OptionalDouble value) {
    return value.isPresent() ? Double.toString(value.getAsDouble()) : "";
  }
}
