package io.eknockoff.store;

import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.function.UnaryOperator;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Products with a store's columns, a block at a time, so that no table is too large. */
final class BlockProducts {
  private static final int BLOCK_CELLS = 1 << 20; // 4 MB, which stay in the processor's cache
  private static final int LEAST_COLUMNS = 64; // a thinner product runs far below the BLAS's rate
  private static final int BATCH_CELLS = 1 << 23; // 32 MB for a batch of vectors or of products
  private static final int LEAST_VECTORS = 8; // with fewer, reading the table dominates
  private static final int MOST_VECTORS = 256; // with more, a product gets no faster

  private BlockProducts() {}

  static int batch(int length) {
    return Math.max(LEAST_VECTORS, Math.min(MOST_VECTORS, BATCH_CELLS / length));
  }

  static float[][] of(ColumnStore x, float[][] vectors, UnaryOperator<INDArray> change) {
    float[][] products = new float[vectors.length][x.width()];
    int stride = Math.max(LEAST_COLUMNS, BLOCK_CELLS / x.rows());
    int blocks = (x.width() + stride - 1) / stride;
    try (Scope scope = new Scope()) {
      INDArray probes = scope.of(vectors);
      Run.parallel(
          Math.min(blocks, Run.spareThreads()),
          blocks,
          block -> {
            int from = block * stride;
            try (Scope step = new Scope()) {
              INDArray some = x.block(from, Math.min(x.width(), from + stride), step);
              float[][] part = Tensors.floats(step.inner(probes, change.apply(some)));
              for (int v = 0; v < part.length; v++) {
                System.arraycopy(part[v], 0, products[v], from, part[v].length);
              }
            }
          });
    }
    return products;
  }
}
