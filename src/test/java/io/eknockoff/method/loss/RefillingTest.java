package io.eknockoff.method.loss;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.EKnockoff;
import io.eknockoff.FeatureSet;
import io.eknockoff.Fixtures;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.TableFiles;
import io.eknockoff.prepare.Preparation;
import io.eknockoff.prepare.Problem;
import io.eknockoff.runtime.Run;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RefillingTest {
  private static final int ROWS = 4000;
  private static final int WIDTH = 400;
  private static final int APART = 100; // variants so far apart are linked
  private static final int[] CODES = {3, 2, 0};

  @TempDir Path folder;

  /** A tenth of the calls is missing, and the first variant alone matters. */
  private Path write() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    int[][] copies = new int[WIDTH][ROWS];
    ByteArrayOutputStream bed = new ByteArrayOutputStream();
    bed.write(new byte[] {0x6c, 0x1b, 0x01});
    for (int j = 0; j < WIDTH; j++) {
      byte[] line = new byte[ROWS / 4];
      for (int i = 0; i < ROWS; i++) {
        copies[j][i] =
            j < APART || random.nextInt(20) == 0 ? random.nextInt(3) : copies[j % APART][i];
        line[i / 4] |= (byte) ((random.nextInt(10) == 0 ? 1 : CODES[copies[j][i]]) << i % 4 * 2);
      }
      bed.write(line);
    }
    Files.write(
        folder.resolve("far.bim"),
        IntStream.range(0, WIDTH).mapToObj(j -> "1 v" + j + " 0 " + (j + 1) + " A G").toList());
    Files.write(
        folder.resolve("far.fam"),
        IntStream.range(0, ROWS)
            .mapToObj(i -> "f i" + i + " 0 0 0 " + (0.6 * copies[0][i] + random.nextGaussian()))
            .toList());
    return Files.write(folder.resolve("far.bed"), bed.toByteArray());
  }

  @Test
  void distantPartnersAreNotFoundForAStrongVariantsMissingCalls() throws IOException {
    Run cramped = new Run(1, 2, 20_000_000, (stage, done, total) -> {});
    Problem problem =
        Preparation.of(
                TableFiles.read(write(), ReadOptions.detect()),
                Fixtures.roles("PHENOTYPE"),
                cramped)
            .get(0);
    assertThat(problem.features().store().isInFile()).isTrue();
    assertThat(
            EKnockoff.withDefaults()
                .analyze(Dataset.of(problem.features(), problem.targets().get(0)))
                .select(ErrorRate.fdr(0.1))
                .sets())
        .extracting(FeatureSet::members)
        .containsExactly(List.of("v0"));
  }
}
