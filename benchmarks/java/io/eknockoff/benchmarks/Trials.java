package io.eknockoff.benchmarks;

import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Planted;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** Selections on many data sets, summed up as the paper does, in a table that plots can read. */
record Trials(Harness harness) {
  private static final String FILE = "paper-figures.tsv";
  private static final String HEADER =
      "against\tmethod\tat\trate\tsets\tpower\tpower_se\tfdr\tfdr_se\tfdp_max\tfd_max\texplained";

  /** A method at one value of what an experiment varies. */
  record Point(String against, String method, int at) {
    @Override
    public String toString() {
      return against + " " + method + " " + at;
    }
  }

  /** The held-out fit; then for each rate the false selections, their share, and the power. */
  static double[] count(Evidence evidence, Planted planted, List<ErrorRate> rates) {
    double[] counts = new double[1 + 3 * rates.size()];
    counts[0] = evidence.heldOutFit().orElse(Double.NaN);
    for (int r = 0; r < rates.size(); r++) {
      List<String> names = evidence.select(rates.get(r)).names();
      double right = names.stream().map(evidence::feature).filter(planted::isTrue).count();
      counts[1 + 3 * r] = names.size() - right;
      counts[2 + 3 * r] = (names.size() - right) / Math.max(1, names.size());
      counts[3 + 3 * r] = right / planted.truth().size();
    }
    return counts;
  }

  /** Prints a line for each rate, which replaces any earlier one in the table. */
  void report(Point point, List<ErrorRate> rates, List<double[]> counts) throws IOException {
    Path file = harness.file(FILE);
    List<String> lines =
        new ArrayList<>(Files.exists(file) ? Files.readAllLines(file) : List.of(HEADER));
    String key = point.toString().replace(' ', '\t') + "\t";
    lines.removeIf(line -> line.startsWith(key));
    ToDoubleFunction<DescriptiveStatistics> error =
        values -> values.getStandardDeviation() / Math.sqrt((double) values.getN());
    for (int r = 0; r < rates.size(); r++) {
      DescriptiveStatistics shares = column(counts, 2 + 3 * r);
      DescriptiveStatistics powers = column(counts, 3 + 3 * r);
      String line =
          Text.format(
              "%s%s\t%d\t%.3f\t%.3f\t%.3f\t%.3f\t%.2f\t%.0f\t%.3f",
              key,
              Text.label(rates.get(r).kind()),
              counts.size(),
              powers.getMean(),
              error.applyAsDouble(powers),
              shares.getMean(),
              error.applyAsDouble(shares),
              shares.getMax(),
              column(counts, 1 + 3 * r).getMax(),
              column(counts, 0).getMean());
      System.out.println(line);
      lines.add(line);
    }
    Files.write(file, lines);
  }

  private static DescriptiveStatistics column(List<double[]> counts, int place) {
    return new DescriptiveStatistics(counts.stream().mapToDouble(one -> one[place]).toArray());
  }
}
