package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.io.Table;
import io.eknockoff.learner.Lasso;
import io.eknockoff.method.Method;
import io.eknockoff.method.Preset;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Planted;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The paper's HIV study: selected positions on and off the panel of treatment-selected mutations.
 */
final class HivStudy {
  private static final int LEAST_CARRIERS = 10;

  private HivStudy() {}

  static void run(Harness harness) throws IOException {
    for (String family : List.of("PI", "NRTI", "NNRTI")) {
      Table table = RealData.table("hiv/" + family + "_DataSet.txt");
      Set<String> panel =
          Files.readAllLines(RealData.file("hiv/tsm/" + family + ".txt")).stream()
              .filter(line -> !line.isBlank())
              .map(line -> line.strip().split("\\s")[0])
              .collect(Collectors.toSet());
      for (int drug = 1; drug < table.position("P1"); drug++) {
        Dataset data = mutations(table, drug);
        for (Method method : Method.values()) {
          String row = table.names().get(drug) + " " + Text.label(method);
          if (harness.wants(row)) {
            double[] counts = harness.cell(row, () -> count(harness, data, method, panel));
            System.out.println(
                Text.format(
                        "%-14s n %d, p %d, panel %d: on + off at 2-FWER %.1f + %.1f, FDP %.1f + %.1f, FDR %.1f + %.1f",
                        row,
                        data.rows(),
                        data.features().names().size(),
                        panel.size(),
                        counts[0],
                        counts[1],
                        counts[2],
                        counts[3],
                        counts[4],
                        counts[5])
                    .replace("NaN + NaN", "-"));
          }
        }
      }
    }
  }

  /**
   * One column for each position and symbol that enough of the drug's rows carry; the target is the
   * log fold change.
   */
  static Dataset mutations(Table table, int drug) {
    List<String> changes = table.texts(drug);
    int[] rows =
        Indices.where(
            table.rows(),
            i -> !changes.get(i).equals("NA") && Double.parseDouble(changes.get(i)) > 0);
    Features.Builder features = Features.builder();
    for (int j = 0; j < table.names().size(); j++) {
      if (!table.names().get(j).matches("P\\d+")) {
        continue;
      }
      List<String> cells = table.texts(j);
      for (int symbol :
          Arrays.stream(rows)
              .flatMap(i -> cells.get(i).chars())
              .filter(c -> c != '-')
              .distinct()
              .sorted()
              .toArray()) {
        double[] carried =
            Arrays.stream(rows)
                .mapToDouble(i -> cells.get(i).indexOf(symbol) >= 0 ? 1 : 0)
                .toArray();
        if (Arrays.stream(carried).sum() >= LEAST_CARRIERS) {
          features.numeric(table.names().get(j) + (char) symbol, carried);
        }
      }
    }
    return Dataset.of(
        features.build(),
        Target.numeric(
            table.names().get(drug),
            Arrays.stream(rows)
                .mapToDouble(i -> Math.log(Double.parseDouble(changes.get(i))))
                .toArray()));
  }

  /** The mean number of positions on and off the panel at each rate, over several seeds. */
  private static double[] count(Harness harness, Dataset data, Method method, Set<String> panel) {
    EKnockoff settings = EKnockoff.withDefaults().with(method);
    double[] counts = new double[2 * Harness.RATES.size()];
    int seeds = harness.number("sets", 2);
    // The paper trains its Lasso on a third of these rows.
    harness.repeat(
        seeds,
        seed -> new Planted(data, Set.of()),
        method == Method.SIGN
            ? settings.with(Lasso.withDefaults()).withTrainShare(1.0 / 3)
            : method == Method.DEEPPINK ? settings.with(Preset.PAPER) : settings,
        (evidence, planted) -> {
          for (int r = 0; r < Harness.RATES.size(); r++) {
            boolean offered = method.hasPValues() || r == 2;
            Set<String> positions =
                !offered
                    ? Set.of()
                    : evidence.select(Harness.RATES.get(r)).names().stream()
                        .flatMap(name -> evidence.feature(name).members().stream())
                        .map(name -> name.replaceAll("\\D", ""))
                        .collect(Collectors.toSet());
            double on = offered ? positions.stream().filter(panel::contains).count() : Double.NaN;
            synchronized (counts) {
              counts[2 * r] += on / seeds;
              counts[2 * r + 1] += (positions.size() - on) / seeds;
            }
          }
        });
    return counts;
  }
}
