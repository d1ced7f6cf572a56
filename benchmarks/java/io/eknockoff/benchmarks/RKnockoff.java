package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.LongFunction;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * Methods {@code mx} and {@code fx} beside R's knockoff package, on the same data sets and one
 * thread.
 */
final class RKnockoff {
  private static final String R = System.getenv().getOrDefault("RSCRIPT", "Rscript");
  private static final ErrorRate RATE = ErrorRate.fdr(0.1);

  private RKnockoff() {}

  static void run(Harness harness) throws InterruptedException {
    try {
      Timing.execute(R, "-e", "library(knockoff)");
    } catch (IOException e) {
      System.out.println(
          R + " has no package knockoff (conda-forge: r-knockoff); RSCRIPT names another R.");
      return;
    }
    Map<String, LongFunction<Planted>> designs = new LinkedHashMap<>();
    designs.put(
        "ar", Yardsticks.planted(Yardsticks.autoregressive(600, 150, 0.5), Response.STRAIGHT, 5));
    designs.put("hiv", Yardsticks.planted(Yardsticks.hiv(), Response.STRAIGHT, 5));
    designs.put("communities", Yardsticks.planted(Yardsticks.communities(), Response.STRAIGHT, 12));
    designs.forEach(
        (name, design) -> {
          for (Method method : List.of(Method.MX, Method.FX)) {
            String row = name + " " + Text.label(method);
            if (harness.wants(row)) {
              List<double[]> all =
                  harness.each(row, 30, seed -> both(design.apply(seed), method, seed));
              System.out.println(
                  Text.format(
                      "%-16s %d sets; FDR, power, seconds: ours %s; R %s",
                      row, all.size(), means(all, 0), means(all, 3)));
            }
          }
        });
  }

  private static double[] both(Planted planted, Method method, long seed) {
    EKnockoff settings = EKnockoff.withDefaults().with(method).withSeed(seed).withThreads(1);
    long start = System.nanoTime();
    List<String> ours = settings.analyze(planted.data()).select(RATE).names();
    double seconds = (System.nanoTime() - start) / 1e9;
    try {
      Path table = Files.createTempFile("knockoff", ".csv");
      try {
        Timing.write(table, planted.data());
        List<String> lines =
            Timing.execute(
                    "env",
                    "OPENBLAS_NUM_THREADS=1",
                    "OMP_NUM_THREADS=1",
                    R,
                    "benchmarks/peers/knockoff.R",
                    table,
                    Text.label(method),
                    seed)
                .lines()
                .toList();
        List<String> theirs = Timing.findings(lines.get(1)).stream().flatMap(List::stream).toList();
        return ArrayUtils.addAll(
            score(ours, planted, seconds), score(theirs, planted, Timing.numbers(lines.get(0))[0]));
      } finally {
        Files.delete(table);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    }
  }

  /** A group's name joins its members by +, and it is true if one of them is. */
  private static double[] score(List<String> names, Planted planted, double seconds) {
    double right =
        names.stream()
            .filter(name -> List.of(name.split("\\+")).stream().anyMatch(planted.truth()::contains))
            .count();
    return new double[] {
      (names.size() - right) / Math.max(1, names.size()), right / planted.truth().size(), seconds
    };
  }

  private static String means(List<double[]> all, int from) {
    StringBuilder text = new StringBuilder();
    for (int k = from; k < from + 3; k++) {
      int place = k;
      DescriptiveStatistics values =
          new DescriptiveStatistics(all.stream().mapToDouble(one -> one[place]).toArray());
      text.append(
          Text.format(
              " %.3f (%.3f)",
              values.getMean(), values.getStandardDeviation() / Math.sqrt(all.size())));
    }
    return text.toString();
  }
}
