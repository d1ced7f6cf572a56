package io.eknockoff.tensor;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.util.Optional;
import org.bytedeco.javacpp.BytePointer;
import org.nd4j.nativeblas.NativeOps;
import org.nd4j.nativeblas.NativeOpsHolder;

/**
 * A GPU and its compute capability. ND4J's CUDA library holds machine code for 3.7, 5.0, 5.2, 6.0,
 * 6.1, 7.0, 7.5, 8.0 and 8.6. Such code also runs on the later minor versions of its major one, and
 * the library has no PTX from which a driver could compile for another.
 */
record Card(String name, int major, int minor) {
  /** Asks CUDA's runtime for the first visible card, without loading ND4J. */
  static Card first(Class<?> runtime, Class<?> properties) throws ReflectiveOperationException {
    Object found = properties.getConstructor().newInstance();
    Object status =
        runtime.getMethod("cudaGetDeviceProperties", properties, int.class).invoke(null, found, 0);
    if (!Integer.valueOf(0).equals(status)) {
      throw new IllegalStateException("CUDA error " + status);
    }
    return new Card(
        ((BytePointer) properties.getMethod("name").invoke(found)).getString(),
        (Integer) properties.getMethod("major").invoke(found),
        (Integer) properties.getMethod("minor").invoke(found));
  }

  /** A device of the CUDA backend, once that is loaded. */
  static Card of(int device) {
    NativeOps natives = NativeOpsHolder.getInstance().getDeviceNativeOps();
    return new Card(
        natives.getDeviceName(device),
        natives.getDeviceMajor(device),
        natives.getDeviceMinor(device));
  }

  /** Refuses a card on which the first kernel would fail. */
  static void require(int device) {
    Optional<String> why = Backend.isCpu() ? Optional.empty() : of(device).refusal();
    if (why.isPresent()) {
      throw new InputException(
          "%s; choose another card with CUDA_VISIBLE_DEVICES, or the CPU with BACKEND_PRIORITY_CPU=1000.",
          why.get());
    }
  }

  /** Why ND4J cannot run on it, as the start of a sentence. */
  Optional<String> refusal() {
    return (major >= 5 && major <= 8) || (major == 3 && minor >= 7)
        ? Optional.empty()
        : Optional.of(
            Text.format("ND4J has no code for the %s, but only for 3.7 and 5.0 to 8.9", this));
  }

  @Override
  public String toString() {
    return Text.format("%s (compute capability %d.%d)", name, major, minor);
  }
}
