package io.eknockoff.report;

import com.google.gson.stream.JsonWriter;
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
import java.util.List;
import java.util.Map;

/** The error rate and the power that were measured on planted responses. */
@Internal
public final class CalibrationReport {
  private CalibrationReport() {}

  /** Writes one row for each shape of response. */
  public static void write(
      Writer out,
      Format format,
      Calibration calibration,
      int runs,
      Map<Response, Outcomes> outcomes)
      throws IOException {
    ErrorRate rate = outcomes.values().iterator().next().rate();
    if (format == Format.JSON) {
      JsonWriter json =
          JsonReport.open(out)
              .beginObject()
              .name("errorRate")
              .value(rate.toString())
              .name("runs")
              .value(runs)
              .name("signals")
              .value(calibration.signals())
              .name("strength")
              .value(calibration.strength());
      json.name("results").beginArray();
      for (Map.Entry<Response, Outcomes> entry : outcomes.entrySet()) {
        Outcomes found = entry.getValue();
        json.beginObject()
            .name("response")
            .value(Text.label(entry.getKey()))
            .name("level")
            .value(rate.level())
            .name("error")
            .value(found.error())
            .name("standardError")
            .value(found.standardError());
        json.name("power").value(found.power()).name("holds").value(found.holds()).endObject();
      }
      json.endArray().endObject().flush();
      out.write('\n');
      return;
    }
    List<List<String>> rows =
        new ArrayList<>(
            List.of(List.of("response", "level", "error", "standard error", "power", "holds")));
    outcomes.forEach(
        (response, found) ->
            rows.add(
                List.of(
                    Text.label(response),
                    Text.plain(rate.level()),
                    Text.format("%.3f", found.error()),
                    Text.format("%.3f", found.standardError()),
                    Text.format("%.3f", found.power()),
                    found.holds() ? "yes" : "no")));
    if (format == Format.CSV) {
      CsvOutput.write(out, rows.stream());
      return;
    }
    out.write(
        Text.format(
            "%s, on %d planted responses of each shape with %s of strength %s.%n%n%s%n",
            rate,
            runs,
            Text.count(calibration.signals(), "true feature"),
            Text.plain(calibration.strength()),
            TextReport.align(rows)));
    out.write(
        outcomes.values().stream().allMatch(Outcomes::holds)
            ? "The error rate stayed within two standard errors of its level, or below.\n"
            : "The error rate exceeded its level here; try --group-above, a lower level, or a rule for any dependence.\n");
  }
}
