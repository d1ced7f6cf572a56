package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Which ND4J backend does the work. */
@Internal
public final class Backend {
  private Backend() {}

  /** "cpu" or "cuda". Loads the backend if nothing has yet. */
  public static String name() {
    return Nd4j.getEnvironment().isCPU() ? "cpu" : "cuda";
  }

  /** Loads the backend and its kernels, which takes most of a second. */
  public static void load() {
    try (Scope scope = new Scope()) {
      INDArray square = scope.of(new float[2][2]);
      scope.times(square, square);
    }
  }
}
