package io.eknockoff.report;

import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.Selection;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/** One CSV row for each target and feature. */
final class CsvReport {
  private static final String HEADER =
      "target,name,selected,statistic,pValue,adjustedPValue,lossIncrease,low,high,direction,role,members,set,setLead,setPValue,setWeight";

  private static final List<String> NO_SET = List.of("", "", "", "");

  private CsvReport() {}

  static void write(Writer out, List<Result> results) throws IOException {
    Set<String> environments = new TreeSet<>();
    results.forEach(one -> environments.addAll(one.selection().evidence().environments().keySet()));
    Stream<String> more =
        environments.stream().flatMap(name -> Stream.of("pValue:" + name, "direction:" + name));
    boolean gaps =
        results.stream()
            .flatMap(
                one -> one.selection().evidence().parts().inference().byUnit().values().stream())
            .anyMatch(one -> !Double.isNaN(one.ofGaps()));
    List<String> headings =
        results.stream().flatMap(one -> one.descriptions().headings().stream()).distinct().toList();
    CsvOutput.write(
        out,
        Stream.of(
            Stream.of(
                    Stream.of(HEADER.split(",")),
                    more,
                    gaps ? Stream.of("valuesPValue", "gapsPValue", "foundIn") : Stream.<String>of(),
                    headings.stream().map(heading -> "description:" + heading))
                .flatMap(Function.identity())
                .toList()));
    for (Result result : results) {
      Selection found = result.selection();
      Map<String, List<String>> sets = setCells(found);
      Map<String, Evidence> each = found.evidence().environments();
      Function<FeatureEvidence, List<String>> cells =
          one -> {
            List<String> row = new ArrayList<>(row(found, one));
            row.addAll(sets.getOrDefault(one.name(), NO_SET));
            for (String name : environments) {
              Optional<FeatureEvidence> there =
                  Optional.ofNullable(each.get(name)).map(own -> own.feature(one.name()));
              row.add(there.map(own -> number(own.pValue())).orElse(""));
              row.add(there.map(own -> Integer.toString(own.direction())).orElse(""));
            }
            if (gaps) {
              row.add(number(one.valuesPValue()));
              row.add(number(one.gapsPValue()));
              row.add(result.foundIn(one).map(Text::label).orElse(""));
            }
            Map<String, String> said = result.descriptions().of(one.members().get(0));
            headings.forEach(heading -> row.add(CsvOutput.text(said.getOrDefault(heading, ""))));
            return row;
          };
      CsvOutput.write(out, found.evidence().features().stream().map(cells));
    }
  }

  /** The last cells of each feature that is in a set. */
  private static Map<String, List<String>> setCells(Selection selection) {
    Map<String, List<String>> cells = new HashMap<>();
    int number = 0;
    for (FeatureSet set : selection.sets()) {
      number++;
      Iterator<Double> weights = set.weights().iterator();
      for (FeatureEvidence feature : set.features()) {
        double weight =
            feature.members().stream().distinct().mapToDouble(member -> weights.next()).sum();
        cells.put(
            feature.name(),
            List.of(
                Integer.toString(number),
                CsvOutput.text(set.lead()),
                number(set.pValue()),
                Double.toString(weight)));
      }
    }
    return cells;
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
