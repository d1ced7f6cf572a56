package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** A table's columns in Java, and on the backend from the first product that needs them there. */
@Internal
public final class Design implements AutoCloseable {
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
  public synchronized INDArray tensor() {
    if (resident == null) {
      resident = scope.of(columns);
    }
    return resident;
  }

  /** Each vector's inner product with every column. */
  public float[][] products(float[][] vectors) {
    try (Scope step = new Scope()) {
      return Tensors.floats(step.inner(step.of(vectors), tensor()));
    }
  }

  /** Each vector's inner product with every column's absolute values. */
  public float[][] absoluteProducts(float[][] vectors) {
    try (Scope step = new Scope()) {
      INDArray probes = step.of(vectors);
      float[][] products = new float[vectors.length][width()];
      int stride = Math.max(2, (1 << 21) / rows());
      for (int from = 0; from < width(); from += stride) {
        try (Scope block = new Scope()) {
          INDArray sizes =
              Transforms.abs(
                  block.copy(Tensors.rows(tensor(), from, Math.min(width(), from + stride))),
                  false);
          float[][] part = Tensors.floats(block.inner(probes, sizes));
          for (int v = 0; v < part.length; v++) {
            System.arraycopy(part[v], 0, products[v], from, part[v].length);
          }
        }
      }
      return products;
    }
  }

  /** How many vectors to pass to {@link #products} at a time, for a result of modest size. */
  public int batch() {
    return Math.max(8, Math.min(256, (1 << 24) / Math.max(width(), rows())));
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
