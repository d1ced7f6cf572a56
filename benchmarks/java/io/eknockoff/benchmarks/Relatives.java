package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * Related mice with a polygenic background, beside GEMMA's mixed model. Every marker has a tiny
 * effect, and together they are half of the noise; only the planted ones count as true.
 */
final class Relatives {
  private static final int SETS = 100;
  private static final int SIGNALS = 5;
  private static final double STRENGTH = 10;
  private static final int LEAD = 6; // columns before the markers
  private static final int GAP = 20; // markers, about 4 Mb; closer hits of GEMMA's are one locus
  private static final double RARE = 0.01; // GEMMA leaves out a rarer allele

  private final Harness harness;
  private final Path stem;
  private final int mice;
  private final int[] rows;
  private final Features markers;

  private Relatives(Harness harness, int step) throws IOException {
    this.harness = harness;
    stem = harness.file("mice");
    Path examples =
        Path.of(System.getenv().getOrDefault("GEMMA_EXAMPLES", "/usr/share/doc/gemma/example"));
    for (String ending : List.of(".bed", ".bim", ".fam")) {
      try (InputStream packed =
          new GZIPInputStream(
              Files.newInputStream(examples.resolve("mouse_hs1940" + ending + ".gz")))) {
        Files.copy(packed, Path.of(stem + ending), StandardCopyOption.REPLACE_EXISTING);
      }
    }
    Table table = TableFiles.read(Path.of(stem + ".bed"), ReadOptions.detect());
    mice = table.rows();
    rows = Indices.where(mice, i -> i % step == 0);
    Features.Builder builder = Features.builder();
    for (int j = LEAD; j < table.names().size(); j++) {
      double[] copies = Indices.take(table.numbers(j), rows);
      double share = Arrays.stream(copies).average().orElseThrow() / 2;
      if (Math.min(share, 1 - share) > RARE) {
        builder.numeric(table.names().get(j), copies);
      }
    }
    markers = builder.build();
  }

  static void run(Harness harness) throws IOException, InterruptedException {
    Relatives half = new Relatives(harness, 2);
    half.row("mice", SIGNALS, true);
    half.row("mice, background alone", 0, true);
    half.row("mice, kinship ignored", SIGNALS, false);
  }

  private Planted planted(int signals, long seed) {
    SplittableRandom random = Run.seeded(seed).random("background");
    ColumnStore x = markers.store();
    double[] background = new double[x.rows()];
    for (int j = 0; j < x.width(); j++) {
      Vectors.axpy(
          random.nextGaussian() / Math.sqrt(x.width()), Vectors.doubles(x.column(j)), background);
    }
    return Response.STRAIGHT.plant(
        markers, signals, STRENGTH, (row, noise) -> background[row] + noise.nextGaussian(), seed);
  }

  private void row(String name, int signals, boolean declared)
      throws IOException, InterruptedException {
    if (!harness.wants(name)) {
      return;
    }
    List<double[]> ours =
        harness.each(
            name,
            declared ? SETS : SETS / 4,
            seed -> {
              Planted planted = planted(signals, seed);
              Dataset data =
                  new Study(planted, Map.of())
                      .with(y -> declared ? y.withEstimatedKinship() : y)
                      .data();
              Evidence found = EKnockoff.withDefaults().withThreads(1).analyze(data);
              return count(
                  rate -> found.select(rate).sets().stream().map(FeatureSet::members).toList(),
                  planted);
            });
    boolean valid = IntStream.range(0, Studies.RATES.size()).allMatch(r -> holds(ours, r));
    harness.verdict(line(name, ours), valid || !declared);
    if (declared) {
      gemma("-gk", 2, "-p", phenotype(planted(0, 0), "related"), "-o", "related");
      System.out.println(
          line(
              "GEMMA on " + name,
              harness.each(
                  "GEMMA on " + name, SETS, seed -> theirs(planted(signals, seed), "set" + seed))));
    }
  }

  /** For each rate: the error, the power and the sharpness. */
  private static double[] count(Function<ErrorRate, List<List<String>>> findings, Planted planted) {
    return Studies.RATES.stream()
        .flatMapToDouble(
            rate -> {
              Outcomes outcome = Outcomes.ofSets(rate);
              outcome.add(findings.apply(rate), planted.truth());
              return DoubleStream.of(outcome.error(), outcome.power(), outcome.sharpness());
            })
        .toArray();
  }

  private static SummaryStatistics figure(List<double[]> runs, int rate, int which) {
    SummaryStatistics all = new SummaryStatistics();
    runs.forEach(run -> all.addValue(run[3 * rate + which]));
    return all;
  }

  private static boolean holds(List<double[]> runs, int rate) {
    SummaryStatistics errors = figure(runs, rate, 0);
    return errors.getMean()
        <= Studies.RATES.get(rate).level() + 2 * Math.sqrt(errors.getVariance() / errors.getN());
  }

  private static String line(String name, List<double[]> runs) {
    IntFunction<String> each =
        which ->
            Text.format(
                "%.3f / %.3f", figure(runs, 0, which).getMean(), figure(runs, 1, which).getMean());
    return Text.format(
        "%-34s sets %3d  error %s  found %s  sharp %s",
        name, runs.size(), each.apply(0), each.apply(1), each.apply(2));
  }

  private Path phenotype(Planted planted, String name) throws IOException {
    List<String> lines = new ArrayList<>(Collections.nCopies(mice, "NA"));
    double[] y = planted.data().target().values();
    IntStream.range(0, y.length).forEach(i -> lines.set(rows[i], Double.toString(y[i])));
    return Files.write(harness.file(name + ".phenotype"), lines);
  }

  private void gemma(Object... flags) throws IOException, InterruptedException {
    Timing.execute(
        ArrayUtils.addAll(
            new Object[] {"gemma", "-bfile", stem, "-outdir", harness.file("")}, flags));
  }

  private double[] theirs(Planted planted, String name) {
    try {
      Path phenotype = phenotype(planted, name);
      gemma("-lmm", 1, "-k", harness.file("related.sXX.txt"), "-p", phenotype, "-o", name);
      Path output = harness.file(name + ".assoc.txt");
      Table table = TableFiles.read(output, ReadOptions.detect());
      for (Path used : List.of(phenotype, output, harness.file(name + ".log.txt"))) {
        Files.delete(used);
      }
      return count(rate -> loci(table, rate), planted);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  /** The hits by Benjamini and Hochberg or by Bonferroni, with all markers between close ones. */
  private static List<List<String>> loci(Table table, ErrorRate rate) {
    double[] p = table.numbers(table.position("p_wald"));
    double[] sorted = Arrays.stream(p).sorted().toArray();
    int passed =
        rate.kind() != ErrorRate.Kind.FDR
            ? 1
            : IntStream.rangeClosed(1, p.length)
                .filter(k -> sorted[k - 1] <= rate.level() * k / p.length)
                .max()
                .orElse(0);
    int[] hits = Indices.where(p.length, j -> p[j] <= rate.level() * passed / p.length);
    List<String> names = table.texts(table.position("rs"));
    List<String> chromosomes = table.texts(table.position("chr"));
    List<List<String>> loci = new ArrayList<>();
    for (int first = 0, last = 0; last < hits.length; last++) {
      if (last + 1 == hits.length
          || hits[last + 1] - hits[last] > GAP
          || !chromosomes.get(hits[last + 1]).equals(chromosomes.get(hits[last]))) {
        loci.add(names.subList(hits[first], hits[last] + 1));
        first = last + 1;
      }
    }
    return loci;
  }
}
