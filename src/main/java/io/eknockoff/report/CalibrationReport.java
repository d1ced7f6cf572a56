package io.eknockoff.report;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Calibration;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** The error rate and the power that were measured on so many planted responses of each shape. */
@Internal
public record CalibrationReport(
    Calibration setup, ErrorRate rate, int runs, Map<Response, Calibration.Measured> outcomes) {
  /** Writes one row for each shape of response. */
  public void write(Format format, Writer out) throws IOException {
    if (format == Format.JSON) {
      Map<String, Object> json = new LinkedHashMap<>(Map.of("errorRate", rate));
      json.put("runs", runs);
      json.put("signals", setup.signals());
      json.put("strength", setup.strength());
      json.put("results", outcomes.entrySet().stream().map(e -> entry(e.getKey(), e.getValue())));
      JsonReport.print(out, json);
      return;
    }
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "response",
            "level",
            "error",
            "standard error",
            "power",
            "holds",
            "sets error",
            "sets standard error",
            "sets power",
            "sets hold"));
    outcomes.forEach((response, found) -> rows.add(cells(response, found)));
    if (format == Format.CSV) {
      CsvOutput.write(out, rows.stream());
      return;
    }
    String page = "%s, on %d planted responses of each shape with %s of strength %s.%n%n%s%n";
    String signals = Text.count(setup.signals(), "true feature");
    out.write(
        Text.format(
            page, rate, runs, signals, Text.plain(setup.strength()), TextReport.align(rows)));
    out.write(
        outcomes.values().stream().allMatch(Calibration.Measured::holds)
            ? "The error rate stayed within two standard errors of its level, or below.\n"
            : "The error rate exceeded its level here; try --group-above, a lower level, or a rule for any dependence.\n");
  }

  private Map<String, Object> entry(Response response, Calibration.Measured both) {
    Map<String, Object> entry = new LinkedHashMap<>(Map.of("response", Text.label(response)));
    entry.put("level", rate.level());
    entry.putAll(entry(both.features()));
    entry.put("sets", entry(both.sets()));
    return entry;
  }

  private static Map<String, Object> entry(Outcomes found) {
    Map<String, Object> entry = new LinkedHashMap<>();
    entry.put("error", found.error());
    entry.put("standardError", found.standardError());
    entry.put("power", found.power());
    entry.put("holds", found.holds());
    return entry;
  }

  private List<String> cells(Response response, Calibration.Measured both) {
    List<String> cells = new ArrayList<>(List.of(Text.label(response), Text.plain(rate.level())));
    for (Outcomes found : List.of(both.features(), both.sets())) {
      DoubleStream.of(found.error(), found.standardError(), found.power())
          .forEach(figure -> cells.add(Text.format("%.3f", figure)));
      cells.add(found.holds() ? "yes" : "no");
    }
    return cells;
  }
}
