package io.eknockoff.benchmarks;

import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/**
 * Large text files as whole processes: how reading grows, and what fits. It needs Linux, plink2 and
 * 6 GB of disk.
 */
public final class Reading {
  private static final String OURS = "bin/eknockoff";
  private static final double GROWTH = 12; // of time and memory, for ten times the cells
  private static final double SECONDS = 20; // within which a file that cannot fit is refused

  private final Harness harness;
  private final Path folder;

  private Reading(Harness harness) throws IOException {
    this.harness = harness;
    folder = Files.createDirectories(harness.file("tables"));
  }

  /** Reads a table, and prints the seconds and the bytes of heap that it then takes. */
  public static void main(String[] args) {
    long start = System.nanoTime();
    Table table = TableFiles.read(Path.of(args[0]), ReadOptions.detect());
    IntStream.range(0, table.names().size()).forEach(table::cells);
    double seconds = (System.nanoTime() - start) / 1e9;
    System.gc();
    System.out.println(
        seconds + " " + (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()));
    Reference.reachabilityFence(table);
  }

  static void run(Harness harness) throws IOException, InterruptedException {
    Reading reading = new Reading(harness);
    Outcome.of(List.of(OURS, "select", "examples/simulated.csv", "--target", "y"));
    Map<String, Timing.Work> rows = new LinkedHashMap<>();
    rows.put("growth", reading::growth);
    rows.put("wide", () -> reading.large(2000, 160_000, 0));
    rows.put("wide with gaps", () -> reading.large(2000, 160_000, 0.01));
    rows.put("square", () -> reading.large(20_000, 16_000, 0));
    rows.put("oblong", () -> reading.large(100_000, 3200, 0));
    rows.put("tall", () -> reading.large(320_000, 1000, 0));
    rows.put("very tall", () -> reading.large(1_000_000, 320, 0));
    rows.put("refusals", reading::refusals);
    rows.put("vcf", reading::vcf);
    for (Map.Entry<String, Timing.Work> row : rows.entrySet()) {
      if (harness.wants(row.getKey())) {
        row.getValue().run();
        PathUtils.cleanDirectory(reading.folder);
      }
    }
  }

  private static List<Object> select(Path table, String target, Object... more) {
    return Stream.concat(Stream.of(OURS, "select", table, "--target", target), Stream.of(more))
        .toList();
  }

  private void growth() throws IOException, InterruptedException {
    int[][] shapes = {{5000, 2000}, {50_000, 2000}, {5000, 20_000}};
    List<List<?>> commands = new ArrayList<>();
    for (int[] shape : shapes) {
      Path table = folder.resolve(commands.size() + ".csv");
      LargeFiles.text(table, shape[0], shape[1], 0, 1);
      commands.add(
          List.of(
              "java",
              "@native-config/jvm.options",
              "-XX:CompilerDirectivesFile=native-config/compiler.json",
              "-cp",
              System.getProperty("java.class.path"),
              Reading.class.getName(),
              table));
    }
    List<Race> all = Race.of(harness.number("runs", 3), commands.toArray(List<?>[]::new));
    double[] seconds =
        all.stream()
            .mapToDouble(
                race ->
                    new Timing(
                            race.runs().stream()
                                .mapToDouble(run -> Timing.numbers(run.out())[0])
                                .toArray())
                        .median())
            .toArray();
    for (int s = 0; s < shapes.length; s++) {
      double memory = all.get(s).gigabytes() / all.get(0).gigabytes();
      harness.verdict(
          Text.format(
              "reading %,d x %,d: %.1f s and %.2f GB resident, %.1f and %.1f times the first; %.2f bytes of heap a cell",
              shapes[s][0],
              shapes[s][1],
              seconds[s],
              all.get(s).gigabytes(),
              seconds[s] / seconds[0],
              memory,
              Timing.numbers(all.get(s).runs().get(0).out())[1] / shapes[s][0] / shapes[s][1]),
          seconds[s] <= GROWTH * seconds[0] && memory <= GROWTH);
    }
  }

  private void large(int rows, int width, double missing) throws IOException, InterruptedException {
    Path table = folder.resolve("large.csv");
    Set<String> truth = LargeFiles.text(table, rows, width, missing, 1);
    Race race = Race.of(harness.number("runs", 1), select(table, "y", "--memory", "3g")).get(0);
    harness.verdict(
        Text.format(
            "%,d x %,d, %.0f%% missing, %s: %s",
            rows,
            width,
            100 * missing,
            Text.bytes((double) Files.size(table)),
            race.describe(truth)),
        race.finds(truth, truth.size() * 9 / 10) && race.gigabytes() <= 3);
  }

  /** Too many rows, and too many columns; each again with the size that the refusal names. */
  private void refusals() throws IOException, InterruptedException {
    for (int[] shape : new int[][] {{3_000_000, 40}, {300, 600_000}}) {
      Path table = folder.resolve("large.csv");
      Set<String> truth = LargeFiles.text(table, shape[0], shape[1], 0, 1);
      long start = System.nanoTime();
      Process refused =
          Timing.builder(select(table, "y", "--memory", "512m").toArray())
              .redirectErrorStream(true)
              .start();
      String message =
          new String(refused.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
      double seconds = (System.nanoTime() - start) / 1e9;
      Matcher size = Pattern.compile("--memory (\\d+g)").matcher(message);
      boolean named = refused.waitFor() == 2 && size.find();
      harness.verdict(
          Text.format(
              "%,d x %,d under --memory 512m, after %.1f s: %s",
              shape[0], shape[1], seconds, message),
          named && seconds <= SECONDS);
      if (named) {
        Race race = Race.of(1, select(table, "y", "--memory", size.group(1))).get(0);
        harness.verdict(
            "  under " + size.group() + ": " + race.describe(truth),
            race.gigabytes() <= Integer.parseInt(size.group(1).replace("g", "")));
      }
    }
  }

  private void vcf() throws IOException, InterruptedException {
    Path bed = folder.resolve("genes.bed");
    Path stem = folder.resolve("genes");
    Set<String> truth = LargeFiles.genotypes(bed, 2000, 100_000, 0.01, 1);
    Timing.execute("plink2", "--bfile", stem, "--export", "vcf", "bgz", "--out", stem);
    Path phenotypes = folder.resolve("genes.txt");
    Files.write(
        phenotypes,
        Stream.concat(
                Stream.of("FID IID PAT MAT SEX y"),
                Files.readAllLines(folder.resolve("genes.fam")).stream())
            .toList());
    Path vcf = folder.resolve("genes.vcf.gz");
    List<Race> all =
        Race.of(
            harness.number("runs", 3),
            select(vcf, "y", "--target-file", phenotypes, "--memory", "3g"),
            select(bed, "PHENOTYPE", "--memory", "3g"),
            List.of("plink2", "--vcf", vcf, "--make-pgen", "--out", folder.resolve("again")));
    harness.verdict(
        Text.format(
            "2,000 x 100,000 from .vcf.gz: %s%n  from .bed: %s%n  plink2 converts the VCF in %s",
            all.get(0).describe(truth), all.get(1).describe(truth), all.get(2).timing()),
        all.get(0).finds(truth, truth.size() * 9 / 10));
  }
}
