package io.eknockoff.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RowSummariesTest {
  private static final int ROWS = 5003;

  @TempDir Path folder;

  private static double[][] columns(List<DoubleUnaryOperator> shapes) {
    double[][] normals = Matrices.normals(shapes.size(), ROWS, 1);
    return Matrices.of(
        shapes.size(), ROWS, (j, i) -> (float) shapes.get(j).applyAsDouble(normals[j][i]));
  }

  private Summary[] summaries(double[][] x, int[] rows) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(4 * ROWS * x.length).order(ByteOrder.nativeOrder());
    for (int i = 0; i < ROWS; i++) {
      for (double[] column : x) {
        bytes.putFloat((float) column[i]);
      }
    }
    Path file = Files.write(folder.resolve("floats"), bytes.array());
    MappedLines lines = MappedLines.of(file, 0, ROWS, 4 * x.length, ByteOrder.nativeOrder());
    return RowSummaries.of(lines, Indices.range(x.length), rows, Run.seeded(1));
  }

  @Test
  void largeOffsetsAndAFarFirstValueCostNoDigits() throws IOException {
    double[][] x =
        columns(List.of(z -> z, z -> 1e5 + z, z -> 1e-9 * z, z -> Math.exp(3 * z), z -> z));
    x[4][0] = 1e7;
    int[] rows = Indices.where(ROWS, i -> i % 7 != 3);
    Summary[] found = summaries(x, rows);
    for (int j = 0; j < x.length; j++) {
      double[] own = Indices.take(x[j], rows);
      double spread = Math.sqrt(StatUtils.populationVariance(own));
      assertThat(found[j].mean()).isCloseTo(StatUtils.mean(own), within(1e-6 * spread));
      assertThat(found[j].spread()).isCloseTo(spread, within(1e-6 * spread));
      assertThat(List.of(found[j].low(), found[j].high()))
          .containsExactly(StatUtils.min(own), StatUtils.max(own));
    }
  }

  @Test
  void whateverIsNotPlainlyContinuousIsLeftForACloserLook() throws IOException {
    double[][] x =
        columns(
            List.of(
                z -> 0.5,
                z -> z > 0 ? 0.5 : 0.25,
                z -> Math.rint(9 * z),
                z -> 1e20 * z,
                z -> 1e-25 * z,
                z -> z,
                z -> z));
    x[5][ROWS - 1] = Double.NaN;
    x[6][ROWS / 2] = Double.NEGATIVE_INFINITY;
    assertThat(Arrays.asList(summaries(x, Indices.range(ROWS)))).hasSize(7).containsOnlyNulls();
  }
}
