package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Features;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The default beside least squares with robust errors, where rows far outnumber columns. */
final class TallTables {
  private static final List<ErrorRate> RATES =
      List.of(ErrorRate.fdr(0.1), ErrorRate.kFwer(1, 0.05));

  private TallTables() {}

  static void run(Harness harness) throws IOException, InterruptedException {
    for (Map.Entry<String, LongFunction<Planted>> design : designs().entrySet()) {
      if (harness.wants(design.getKey())) {
        compare(harness, design.getKey(), design.getValue());
      }
    }
  }

  private static void compare(Harness harness, String name, LongFunction<Planted> design)
      throws IOException, InterruptedException {
    List<Outcomes> selected = RATES.stream().map(Outcomes::new).toList();
    List<Outcomes> sets = RATES.stream().map(Outcomes::ofSets).toList();
    List<Outcomes> theirs = RATES.stream().map(Outcomes::new).toList();
    List<Path> tables = new ArrayList<>();
    List<Set<String>> truths = new ArrayList<>();
    for (int set = 0; set < harness.number("sets", 200); set++) {
      Planted planted = design.apply(harness.number("from", 1) + set);
      Evidence evidence = EKnockoff.withDefaults().analyze(planted.data());
      Stream.concat(selected.stream(), sets.stream()).forEach(one -> one.add(evidence, planted));
      tables.add(harness.file("tall" + set + ".csv"));
      truths.add(planted.truth());
      Timing.write(tables.get(set), planted.data());
    }
    Iterator<String> lines =
        Timing.execute(
                Stream.concat(
                        Stream.of("Rscript", "benchmarks/peers/least_squares.R"), tables.stream())
                    .toArray())
            .lines()
            .iterator();
    for (int set = 0; set < tables.size(); set++) {
      Files.delete(tables.get(set));
      for (Outcomes outcomes : theirs) {
        outcomes.add(Timing.findings(lines.next()), truths.get(set));
      }
    }
    harness.verdict(
        Text.format(
            "%-22s error, power: selected %s  sets %s  least squares %s",
            name, cell(selected), cell(sets), cell(theirs)),
        IntStream.range(0, RATES.size())
            .allMatch(
                r ->
                    selected.get(r).holds()
                        && sets.get(r).holds()
                        && selected.get(r).power() >= theirs.get(r).power()));
  }

  static String cell(List<Outcomes> byRate) {
    return byRate.stream()
        .map(one -> Text.format("%.3f, %.3f", one.error(), one.power()))
        .collect(Collectors.joining(" / "));
  }

  private static Map<String, LongFunction<Planted>> designs() {
    Map<String, LongFunction<Planted>> all = new LinkedHashMap<>();
    all.put("tall independent", straight(Yardsticks.autoregressive(1000, 20, 0), 5, 3));
    all.put("tall ar .5, half true", straight(Yardsticks.autoregressive(1000, 30, 0.5), 15, 3.5));
    all.put("tall ar .9", straight(Yardsticks.autoregressive(1000, 30, 0.9), 8, 9));
    all.put("tall two factors", straight(Yardsticks.factors(1000, 20, 2, 0.3), 6, 10));
    all.put("tall 300 rows", straight(Yardsticks.autoregressive(300, 15, 0.7), 5, 5));
    all.put(
        "tall opposed pairs", Yardsticks.opposed(Yardsticks.autoregressive(1000, 30, 0.9), 4, 10));
    all.put("tall wine", straight(Yardsticks.wine(), 4, 5));
    all.put("tall proteins", straight(Yardsticks.proteins(), 10, 10));
    all.put("tall uneven", Yardsticks.uneven(Yardsticks.autoregressive(1500, 50, 0.5), 6));
    return all;
  }

  private static LongFunction<Planted> straight(
      LongFunction<Features> x, int signals, double strength) {
    return Yardsticks.planted(x, Response.STRAIGHT, signals, strength);
  }
}
