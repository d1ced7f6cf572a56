package io.eknockoff.report;

import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.io.CsvOutput;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** One CSV row for each target and feature. */
final class CsvReport {
  private CsvReport() {}

  static void write(Writer out, List<Result> results) throws IOException {
    Stream<String> headings =
        FeatureTable.of(results.get(0), results).stream().map(FeatureTable.Field::heading);
    CsvOutput.write(out, Stream.of(Stream.concat(Stream.of("target"), headings).toList()));
    for (Result result : results) {
      Evidence evidence = result.selection().evidence();
      List<FeatureTable.Field> fields = FeatureTable.of(result, results);
      CsvOutput.write(
          out,
          evidence.features().stream().map(feature -> row(evidence.target(), fields, feature)));
    }
  }

  private static List<String> row(
      String target, List<FeatureTable.Field> fields, FeatureEvidence feature) {
    List<String> row = new ArrayList<>(List.of(CsvOutput.text(target)));
    for (FeatureTable.Field field : fields) {
      Object cell = field.cell().apply(feature);
      row.add(cell instanceof String text ? CsvOutput.text(text) : Objects.toString(cell, ""));
    }
    return row;
  }
}
