package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import java.util.HashMap;
import java.util.Map;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The tensors of one thread's loop. The CPU uses each again, which keeps it in the cache and spares
 * clearing it. A GPU may still be reading the last one, and gets a new one at every step.
 */
@Internal
public final class Spares {
  private record Shape(int role, long rows, long columns) {}

  private final Scope owner;
  private final Map<Shape, INDArray> kept = new HashMap<>();
  private final boolean reuses = Backend.takesShortcuts();

  /** They last as long as the scope. */
  public Spares(Scope owner) {
    this.owner = owner;
  }

  /** A row-major matrix with arbitrary contents, for one step; a role has one type. */
  public INDArray take(int role, DataType type, long rows, long columns, Scope step) {
    return reuses
        ? kept.computeIfAbsent(
            new Shape(role, rows, columns), key -> owner.empty(type, rows, columns))
        : step.empty(type, rows, columns);
  }
}
