package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** A table's columns in Java, and on the backend from the first product that needs them there. */
@Internal
public final class Design implements AutoCloseable {
  private static final long STREAMED = 1 << 25;

  private final float[][] columns;
  private final Scope scope = new Scope();
  private @Nullable INDArray resident;

  /** Wraps the columns without copying them. */
  public Design(float[][] columns) {
    this.columns = columns;
  }

  /** The columns. */
  public float[][] columns() {
    return columns;
  }

  /** The number of rows. */
  public int rows() {
    return columns[0].length;
  }

  /** The number of columns. */
  public int width() {
    return columns.length;
  }

  /** The columns as the rows of a tensor. */
  private synchronized INDArray tensor() {
    if (resident == null) {
      resident = scope.of(columns);
    }
    return resident;
  }

  /** Each vector's inner product with every column. */
  public float[][] products(float[][] vectors) {
    if (isStreamed()) {
      return inBlocks(vectors, UnaryOperator.identity());
    }
    try (Scope step = new Scope()) {
      return Tensors.floats(step.inner(step.of(vectors), tensor()));
    }
  }

  /** Each vector's inner product with every column's absolute values. */
  public float[][] absoluteProducts(float[][] vectors) {
    return inBlocks(vectors, block -> Transforms.abs(block, false));
  }

  /**
   * A large, wide table passes through the CPU's cache about as fast as it is read, so a second
   * copy would only cost memory.
   */
  private boolean isStreamed() {
    return (long) width() * rows() > STREAMED && width() > rows() && Backend.active().equals("cpu");
  }

  /** The bytes that the table will take on the backend. */
  public double bytes() {
    return isStreamed() ? 0 : 4.0 * width() * rows();
  }

  private float[][] inBlocks(float[][] vectors, UnaryOperator<INDArray> change) {
    float[][] products = new float[vectors.length][width()];
    int stride = Math.max(64, (1 << 20) / rows());
    int blocks = (width() + stride - 1) / stride;
    try (Scope scope = new Scope()) {
      INDArray probes = scope.of(vectors);
      Run.parallel(
          Math.min(blocks, Run.spareThreads()),
          blocks,
          block -> {
            int from = block * stride;
            int to = Math.min(width(), from + stride);
            try (Scope step = new Scope()) {
              INDArray some =
                  isStreamed()
                      ? step.of(Arrays.copyOfRange(columns, from, to))
                      : step.copy(Tensors.rows(tensor(), from, to));
              float[][] part = Tensors.floats(step.inner(probes, change.apply(some)));
              for (int v = 0; v < part.length; v++) {
                System.arraycopy(part[v], 0, products[v], from, to - from);
              }
            }
          });
    }
    return products;
  }

  /** How many vectors to pass to {@link #products} at a time, for a result of modest size. */
  public int batch() {
    return Math.max(8, Math.min(256, (1 << 23) / Math.max(width(), rows())));
  }

  /** The inner products of each of the first vectors with each of the second. */
  public static float[][] inner(float[][] first, float[][] second) {
    if (first.length == 0 || second.length == 0) {
      return new float[first.length][second.length];
    }
    try (Scope step = new Scope()) {
      return Tensors.floats(step.inner(step.of(first), step.of(second)));
    }
  }

  @Override
  public synchronized void close() {
    scope.close();
    resident = null;
  }
}
