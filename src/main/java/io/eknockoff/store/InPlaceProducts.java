package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Transfers;
import io.eknockoff.tensor.Vectors;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The CPU's pass over floats that are saved by row: the BLAS reads the mapped file itself, and the
 * products are standardised afterwards. That takes a third of the time of copying tiles.
 */
final class InPlaceProducts {
  private static final int BLOCK = 4096; // columns, which are four pages of each row
  private static final double NEAR = 16; // a mean, in standard deviations; it costs one digit

  private InPlaceProducts() {}

  /** Whether a table's columns lie close together in the file, and their means close to zero. */
  static boolean suit(FileColumns x) {
    int last = FileMatrix.NONE;
    int first = FileMatrix.NONE;
    for (int j = 0; j < x.width(); j++) {
      if (x.shrinks[j] > 0) {
        if (x.places[j] < last || Math.abs(x.means[j]) * x.shrinks[j] > NEAR) {
          return false;
        }
        last = x.places[j];
        first = first < 0 ? last : first;
      }
    }
    return last - first < 2L * x.width();
  }

  /** The table has every row of the file, whose lines are so many floats long. */
  static void scan(
      FileColumns x, MappedLines file, int length, float[][] vectors, ColumnStore.Sink sink) {
    List<INDArray> segments =
        file.segments().stream().map(bytes -> Transfers.inPlace(bytes, length)).toList();
    double[] sums = Stream.of(vectors).mapToDouble(own -> Vectors.mean(own) * own.length).toArray();
    int blocks = (x.width() + BLOCK - 1) / BLOCK;
    try (Scope scope = new Scope()) {
      INDArray probes = scope.of(vectors);
      Run.parallel(
          Math.min(blocks, Run.spareThreads()),
          blocks,
          block -> {
            int from = block * BLOCK;
            float[][] products = new float[vectors.length][Math.min(x.width() - from, BLOCK)];
            IntSummaryStatistics span =
                Arrays.stream(Indices.where(products[0].length, a -> x.shrinks[from + a] > 0))
                    .map(a -> x.places[from + a])
                    .summaryStatistics();
            if (span.getCount() > 0) {
              float[][] raw = raw(probes, segments, span.getMin(), span.getMax() + 1);
              for (int v = 0; v < raw.length; v++) {
                standardise(x, from, raw[v], span.getMin(), sums[v], products[v]);
              }
            }
            sink.accept(from, products);
          });
    } finally {
      Reference.reachabilityFence(file);
    }
  }

  private static float[][] raw(INDArray probes, List<INDArray> segments, int from, int to) {
    try (Scope step = new Scope()) {
      INDArray sums = step.empty(DataType.FLOAT, probes.size(0), to - (long) from);
      long top = 0;
      for (INDArray rows : segments) {
        INDArray part = Tensors.columns(probes, top, top + rows.size(0));
        Tensors.gemm(
            1, part, false, Tensors.columns(rows, from, to), false, top == 0 ? 0 : 1, sums);
        top += rows.size(0);
      }
      return Tensors.floats(sums);
    }
  }

  private static void standardise(
      FileColumns x, int from, float[] raw, int first, double sum, float[] into) {
    for (int a = 0, j = from; a < into.length; a++, j++) {
      into[a] =
          x.shrinks[j] > 0
              ? (float) ((raw[x.places[j] - first] - x.means[j] * sum) * x.shrinks[j])
              : 0;
    }
  }
}
