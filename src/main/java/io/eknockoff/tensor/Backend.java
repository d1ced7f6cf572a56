package io.eknockoff.tensor;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.Optional;
import org.nd4j.common.config.ND4JClassLoading;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.factory.Nd4jBackend;
import org.nd4j.nativeblas.NativeOps;
import org.nd4j.nativeblas.NativeOpsHolder;

/** Which ND4J backend does the work. */
@Internal
public enum Backend {
  /** CUDA if this build has it and a GPU answers, and otherwise the CPU. */
  AUTO,
  CPU,
  CUDA;

  private static final String CUDA_CLASS = "org.nd4j.linalg.jcublas.JCublasBackend";

  /** Makes this the backend that ND4J will load. Returns a note if that means a fallback. */
  public Optional<String> choose() {
    boolean built =
        Backend.class.getClassLoader().getResource(CUDA_CLASS.replace('.', '/') + ".class") != null;
    if (this == CUDA && !built) {
      throw new InputException(
          "This build has no CUDA backend; build it with 'mvn -Pcuda -Dquick -DskipTests package', or use --backend cpu.");
    }
    if (!built || (this != CPU && hasGpu())) {
      return Optional.empty();
    }
    if (this == CUDA) {
      throw new InputException(
          "No usable GPU was found for CUDA 11.6; check the driver with nvidia-smi, or use --backend cpu.");
    }
    // ND4J would try CUDA first and print a stack trace, so it is not shown that backend.
    ND4JClassLoading.setNd4jClassloader(
        new ClassLoader(Backend.class.getClassLoader()) {
          @Override
          public Enumeration<URL> getResources(String name) throws IOException {
            return Collections.enumeration(
                Collections.list(super.getResources(name)).stream()
                    .filter(url -> !url.getPath().matches(".*/nd4j-cuda[^/]*!/.*"))
                    .toList());
          }
        });
    return this == AUTO
        ? Optional.of("No usable GPU was found, so the CPU does the work.")
        : Optional.empty();
  }

  private static boolean hasGpu() {
    try {
      return Class.forName(CUDA_CLASS)
          .asSubclass(Nd4jBackend.class)
          .getConstructor()
          .newInstance()
          .canRun();
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      return false;
    }
  }

  /** Whether the CPU does the work. Loads the backend if nothing has yet. */
  public static boolean isCpu() {
    return Nd4j.getEnvironment().isCPU();
  }

  /** "cpu" or "cuda". */
  public static String active() {
    return Text.label(isCpu() ? CPU : CUDA);
  }

  /** Loads the backend and its kernels, which takes most of a second. */
  public static void load() {
    try (Scope scope = new Scope()) {
      INDArray square = scope.of(new float[2][2]);
      scope.times(square, square);
    }
  }

  /** The device in words. */
  public static String device() {
    NativeOps natives = NativeOpsHolder.getInstance().getDeviceNativeOps();
    String processors = Text.count(Runtime.getRuntime().availableProcessors(), "processor");
    return isCpu()
        ? System.getProperty("os.arch")
            + ", "
            + processors
            + ", "
            + Nd4j.factory().blas().getBlasVendor()
        : natives.getDeviceName(0) + ", " + Text.bytes((double) natives.getDeviceTotalMemory(0));
  }

  /** The threads that the backend itself gives a matrix product on the CPU. */
  public static int productThreads() {
    return Nd4j.factory().blas().getMaxThreads();
  }

  /** The best rate of several square float products, in GFLOPS. */
  public static double gemmRate(int size) {
    try (Scope scope = new Scope()) {
      INDArray a = scope.zeros(DataType.FLOAT, size, size).addi(0.5);
      INDArray product = scope.zeros(DataType.FLOAT, size, size);
      long best = Long.MAX_VALUE;
      for (int round = 0; round < 5; round++) {
        long start = System.nanoTime();
        Tensors.gemm(1, a, false, a, false, 0, product);
        Nd4j.getExecutioner().commit();
        best = Math.min(best, System.nanoTime() - start);
      }
      return 2.0 * size * size * size / best;
    }
  }
}
