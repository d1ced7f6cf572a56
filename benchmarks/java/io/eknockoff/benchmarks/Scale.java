package io.eknockoff.benchmarks;

import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Backend;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/**
 * Whole processes on small, wide and tall tables, beside the first release, scikit-learn and PLINK.
 * It needs Linux, git, plink2, and 2 GB of disk.
 */
final class Scale {
  private static final String RELEASE = "1bc6ecf";
  private static final String OURS = "bin/eknockoff";
  private static final int ROWS = 2000;

  private final Harness harness;
  private final int runs;
  private final Path folder;
  private final String release;

  private Scale(Harness harness) throws IOException {
    this.harness = harness;
    runs = harness.number("runs", 3);
    folder = Files.createDirectories(harness.file("tables"));
    release = harness.file(RELEASE).resolve(OURS).toString();
  }

  static void run(Harness harness) throws IOException, InterruptedException {
    Scale scale = new Scale(harness);
    System.out.println(Backend.device());
    scale.build();
    Map<String, Timing.Work> rows = new LinkedHashMap<>();
    rows.put("example", scale::example);
    rows.put("square", scale::square);
    rows.put("wide", () -> scale.floats(ROWS, 100_000, 1.5));
    rows.put("curved", scale::curved);
    rows.put("tall", () -> scale.floats(200_000, 500, Double.POSITIVE_INFINITY));
    rows.put("genotypes", scale::genotypes);
    rows.put("cohort", scale::cohort);
    rows.put("knockoffs", scale::knockoffs);
    rows.put("network", scale::network);
    rows.put("rates", () -> ProductRates.run(harness));
    for (Map.Entry<String, Timing.Work> row : rows.entrySet()) {
      if (harness.wants(row.getKey())) {
        row.getValue().run();
        PathUtils.cleanDirectory(scale.folder);
      }
    }
  }

  /** Each launcher builds its checkout, and its archive of classes, on its first run. */
  private void build() throws IOException, InterruptedException {
    if (!Files.exists(Path.of(release))) {
      Path archive = folder.resolve("release.tar");
      Timing.execute("git", "archive", "-o", archive, RELEASE);
      Timing.execute("tar", "-xf", archive, "-C", Files.createDirectories(harness.file(RELEASE)));
    }
    Race.of(
        2,
        select(OURS, "examples/simulated.csv", "y"),
        select(release, "examples/simulated.csv", "y"));
  }

  private static List<Object> select(String program, Object table, Object target, Object... more) {
    return Stream.concat(Stream.of(program, "select", table, "--target", target), Stream.of(more))
        .toList();
  }

  private void compare(String what, Race ours, Race theirs, Set<String> truth, double target) {
    harness.verdict(
        Text.format("%s: %s", what, ours.describe(truth)),
        ours.finds(truth, truth.size() * 9 / 10));
    harness.verdict(
        Text.format(
            "  %s: %s; %.2f times as fast", RELEASE, theirs.describe(truth), ours.against(theirs)),
        ours.against(theirs) >= target);
  }

  private void example() throws IOException, InterruptedException {
    String table = "examples/simulated.csv";
    List<Race> both = Race.of(5 * runs, select(OURS, table, "y"), select(release, table, "y"));
    compare(table, both.get(0), both.get(1), Set.of("x1", "x2", "x3", "x4", "x5"), 1.5);
  }

  private void square() throws IOException, InterruptedException {
    Path table = folder.resolve("square.csv");
    String planted =
        Outcome.of(
                List.of(
                    OURS, "simulate", "-n", ROWS, "-p", ROWS, "--placement", "random", "-o", table))
            .err();
    Set<String> truth = Set.of(planted.strip().replaceFirst(".*: ", "").split(","));
    List<Race> all =
        Race.of(
            2 * runs + 1,
            select(OURS, table, "y"),
            select(release, table, "y"),
            List.of(Timing.python(), "benchmarks/peers/sign_sklearn.py", table, "y"));
    compare("2,000 x 2,000 from CSV", all.get(0), all.get(1), truth, 1.4);
    double ratio = all.get(0).against(all.get(2));
    harness.verdict(
        Text.format("  scikit-learn: %s; %.1f times as fast", all.get(2).timing(), ratio),
        ratio >= 7);
  }

  private void floats(int rows, int width, double gigabytes)
      throws IOException, InterruptedException {
    Path table = folder.resolve("floats.npy");
    Set<String> truth = LargeFiles.floats(table, rows, width, 1);
    List<Race> both =
        Race.of(runs, select(OURS, table, width + 1), select(release, table, width + 1));
    compare(Text.format("%,d x %,d floats", rows, width), both.get(0), both.get(1), truth, 3);
    memory(both.get(0), gigabytes);
  }

  /** The wide table of floats with a curved target, which the screens for curves must search. */
  private void curved() throws IOException, InterruptedException {
    Path table = folder.resolve("floats.npy");
    Set<String> truth =
        LargeFiles.floats(table, ROWS, 100_000, LargeFiles.STRENGTH, Response.CURVED::curve, 1);
    Race race = Race.of(runs, select(OURS, table, 100_001)).get(0);
    harness.verdict(
        "2,000 x 100,000 floats, curved: " + race.describe(truth),
        race.finds(truth, truth.size() * 9 / 10));
    memory(race, Double.POSITIVE_INFINITY);
  }

  private void memory(Race race, double gigabytes) {
    if (Double.isFinite(gigabytes)) {
      harness.verdict(
          Text.format("  resident in %s GB", Text.plain(gigabytes)), race.gigabytes() <= gigabytes);
    }
    race.runs()
        .get(0)
        .err()
        .lines()
        .filter(line -> line.contains(" passes"))
        .forEach(line -> System.out.println("  " + line));
  }

  private void genotypes() throws IOException, InterruptedException {
    Path tenth = folder.resolve("tenth.bed");
    Path whole = folder.resolve("whole.bed");
    Path gaps = folder.resolve("gaps.bed");
    Set<String> few = LargeFiles.genotypes(tenth, ROWS, 100_000, 0, 1);
    Set<String> truth = LargeFiles.genotypes(whole, ROWS, 1_000_000, 0, 1);
    LargeFiles.genotypes(gaps, ROWS, 1_000_000, 0.01, 1);
    int threads = Runtime.getRuntime().availableProcessors();
    List<Race> all =
        Race.of(
            runs,
            select(OURS, tenth, "PHENOTYPE", "--memory", "3g"),
            select(OURS, whole, "PHENOTYPE", "--memory", "3g"),
            select(OURS, gaps, "PHENOTYPE", "--memory", "3g"),
            List.of(
                "plink2",
                "--bfile",
                folder.resolve("whole"),
                "--glm",
                "allow-no-covars",
                "--threads",
                threads,
                "--out",
                folder.resolve("scan")));
    List<String> names =
        List.of(
            "100,000 genotypes", "1,000,000 genotypes", "the same with 1% of the calls missing");
    for (int c = 0; c < names.size(); c++) {
      Set<String> own = c == 0 ? few : truth;
      harness.verdict(
          names.get(c) + ": " + all.get(c).describe(own),
          all.get(c).finds(own, own.size() * 9 / 10));
      memory(all.get(c), 2);
    }
    double growth = all.get(0).against(all.get(1));
    harness.verdict(
        Text.format("  a million take %.1f times as long as 100,000", growth), growth <= 12);
    double scans = all.get(3).against(all.get(1));
    harness.verdict(
        Text.format(
            "  plink2 --glm: %s; a million take %.1f such scans", all.get(3).timing(), scans),
        scans <= 25);
  }

  /** One matrix of 20,000 x 20,000 floats would fill the heap that 4 GB allow. */
  private void knockoffs() throws IOException, InterruptedException {
    Path table = folder.resolve("floats.npy");
    // Signs on half of the rows need far stronger effects than the other methods do.
    for (double strength : List.of(LargeFiles.STRENGTH, 3 * LargeFiles.STRENGTH)) {
      Set<String> truth = LargeFiles.floats(table, ROWS, 20_000, strength, sum -> sum, 1);
      for (String method : List.of("sign", "mx")) {
        Race race =
            Race.of(runs, select(OURS, table, 20_001, "--method", method, "--memory", "4g")).get(0);
        harness.verdict(
            Text.format("%s at p = 20,000, A = %.0f: %s", method, strength, race.describe(truth)),
            race.finds(truth, strength > LargeFiles.STRENGTH ? truth.size() * 9 / 10 : 0));
        memory(race, 4);
      }
    }
  }

  /** More cells than an int can count. */
  private void cohort() throws IOException, InterruptedException {
    Path bed = folder.resolve("cohort.bed");
    Set<String> truth = LargeFiles.genotypes(bed, 12 * ROWS, 100_000, 0, 1);
    Race race = Race.of(runs, select(OURS, bed, "PHENOTYPE", "--memory", "3g")).get(0);
    harness.verdict(
        "24,000 x 100,000 genotypes: " + race.describe(truth),
        race.finds(truth, truth.size() * 9 / 10));
    memory(race, 3);
  }

  /** Each run has a data set of its own, with effects so weak that the power can differ. */
  private void network() throws IOException, InterruptedException {
    Path table = folder.resolve("network.csv");
    List<Race> both = List.of(new Race(new ArrayList<>()), new Race(new ArrayList<>()));
    long[][] counts = new long[2][2];
    for (int seed = 1; seed <= 3 * runs; seed++) {
      Planted planted =
          Response.STRAIGHT.plant(
              Simulation.paper(ROWS, 1000, 30, false, seed).planted().data().features(),
              30,
              5,
              Response.NORMAL,
              seed);
      Timing.write(table, planted.data());
      for (int c = 0; c < 2; c++) {
        Outcome run = Outcome.of(select(c == 0 ? OURS : release, table, "y", "--learner", "dnn"));
        both.get(c).runs().add(run);
        counts[c][0] += run.right(planted.truth());
        counts[c][1] += run.findings().size();
      }
    }
    double ratio = both.get(0).against(both.get(1));
    harness.verdict(
        Text.format(
            "dnn at 2,000 x 1,000: %s, %d of %d findings true (%d planted)%n  %s: %s, %d of %d; %.2f times as fast",
            both.get(0).timing(),
            counts[0][0],
            counts[0][1],
            90 * runs,
            RELEASE,
            both.get(1).timing(),
            counts[1][0],
            counts[1][1],
            ratio),
        ratio >= 2 && counts[0][0] >= counts[1][0]);
  }
}
