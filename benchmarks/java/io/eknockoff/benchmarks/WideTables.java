package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Fixtures;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Features;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.TableFiles;
import io.eknockoff.prepare.Preparation;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.apache.commons.io.file.PathUtils;

/** The error rates on tables so wide that they stay in their files, and every screen is at work. */
final class WideTables {
  private static final int ROWS = 1000;
  private static final int WIDTH = 40_000;
  private static final int SIGNALS = 10;
  private static final double STRENGTH = 7;

  private WideTables() {}

  static void run(Harness harness) throws IOException {
    Path folder = Files.createDirectories(harness.file("wide"));
    LargeFiles.genotypes(folder.resolve("linked.bed"), ROWS, WIDTH, 0, 1);
    LargeFiles.floats(folder.resolve("floats.npy"), ROWS, WIDTH, 1);
    LongFunction<Features> genotypes = read(folder.resolve("linked.bed"), "PHENOTYPE");
    LongFunction<Features> floats = read(folder.resolve("floats.npy"), "" + (WIDTH + 1));
    Map<String, LongFunction<Planted>> designs = new LinkedHashMap<>();
    designs.put("genotypes", straight(genotypes, SIGNALS, STRENGTH));
    designs.put("genotypes, noise", straight(genotypes, 0, 0));
    designs.put("genotypes, many small", straight(genotypes, 200, 2));
    designs.put(
        "genotypes, two classes",
        Yardsticks.inClasses(straight(genotypes, SIGNALS, 1.5 * STRENGTH), .7, .3));
    designs.put(
        "genotypes, two curves", Yardsticks.withCurves(straight(genotypes, SIGNALS, STRENGTH), 10));
    designs.put("floats", straight(floats, SIGNALS, STRENGTH));
    designs.put("floats, noise", straight(floats, 0, 0));
    designs.put("floats, opposed pairs", Yardsticks.opposed(floats, SIGNALS / 2, 1.5 * STRENGTH));
    Board board = new Board(harness, 100, List.of(ErrorRate.fdr(0.1), ErrorRate.kFwer(1, 0.05)));
    for (Map.Entry<String, LongFunction<Planted>> design : designs.entrySet()) {
      board.row(design.getKey(), design.getValue(), EKnockoff.withDefaults());
    }
    PathUtils.deleteDirectory(folder);
  }

  private static LongFunction<Planted> straight(
      LongFunction<Features> x, int signals, double strength) {
    return Yardsticks.planted(x, Response.STRAIGHT, signals, strength);
  }

  private static LongFunction<Features> read(Path file, String target) {
    Features features =
        Preparation.of(
                TableFiles.read(file, ReadOptions.detect()), Fixtures.roles(target), Run.seeded(1))
            .get(0)
            .features();
    if (!features.store().isInFile()) {
      throw new IllegalStateException(file + " was read into memory");
    }
    return seed -> features;
  }
}
