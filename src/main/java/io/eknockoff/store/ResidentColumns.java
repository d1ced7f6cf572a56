package io.eknockoff.store;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Another store's columns, with a copy on the backend from the first product that needs one. */
@Internal
public final class ResidentColumns implements ColumnStore {
  // A larger table passes through the CPU's cache as fast as a copy could be read.
  private static final long MOST_CPU_CELLS = 1 << 25;

  private final ColumnStore source;
  private final Scope owner;
  private @Nullable INDArray tensor;

  ResidentColumns(ColumnStore source, Scope owner) {
    this.source = source;
    this.owner = owner;
  }

  /** The bytes that a store's copy would take on the backend; 0 if it gets none. */
  public static double bytes(ColumnStore x) {
    long cells = (long) x.width() * x.rows();
    return x.isInFile() || (cells > MOST_CPU_CELLS && Backend.takesShortcuts())
        ? 0
        : (double) Float.BYTES * cells;
  }

  private synchronized INDArray tensor() {
    if (tensor == null) {
      tensor = source.block(0, width(), owner);
    }
    return tensor;
  }

  @Override
  public int rows() {
    return source.rows();
  }

  @Override
  public int width() {
    return source.width();
  }

  @Override
  public float[] column(int position) {
    return source.column(position);
  }

  @Override
  public INDArray block(int from, int to, Scope scope) {
    return scope.copy(Tensors.rows(tensor(), from, to));
  }

  @Override
  public void scan(float[][] vectors, Form form, Sink sink) {
    if (Gram.isSmall(vectors.length, width(), rows())
        || (form == Form.SIZES && Backend.takesShortcuts())) {
      source.scan(vectors, form, sink);
      return;
    }
    try (Scope scope = new Scope()) {
      INDArray probes = scope.of(vectors);
      int stride = form == Form.SIZES ? perPass() : width();
      for (int from = 0; from < width(); from += stride) {
        try (Scope step = new Scope()) {
          INDArray some =
              form == Form.SIZES
                  ? form.of(block(from, Math.min(width(), from + stride), step))
                  : tensor();
          sink.accept(from, Tensors.floats(step.inner(probes, some)));
        }
      }
    }
  }

  @Override
  public ColumnStore resident(Scope scope) {
    return this;
  }
}
