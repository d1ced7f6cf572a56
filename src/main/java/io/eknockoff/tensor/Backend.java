package io.eknockoff.tensor;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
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
  /** CUDA if this build has it and ND4J can run on the GPU, and otherwise the CPU. */
  AUTO,
  CPU,
  CUDA;

  private static final String CUDA_CLASS = "org.nd4j.linalg.jcublas.JCublasBackend";

  /** Whether this build has a backend for GPUs. */
  static final boolean HAS_CUDA =
      Backend.class.getClassLoader().getResource(CUDA_CLASS.replace('.', '/') + ".class") != null;

  private static final AtomicInteger REHEARSALS = new AtomicInteger();

  /** Makes this the backend that ND4J will load. Returns a note if that means a fallback. */
  public Optional<String> choose() {
    if (this == CUDA && !HAS_CUDA) {
      throw new InputException(
          "This build has no CUDA backend; build it with 'mvn -Pcuda -Dquick -DskipTests package', or use --backend cpu.");
    }
    if (!HAS_CUDA) {
      return Optional.empty();
    }
    Optional<String> why = this == CPU ? Optional.of("The CPU was asked for") : whyNoGpu();
    if (why.isEmpty()) {
      return Optional.empty();
    }
    if (this == CUDA) {
      throw new InputException(
          "%s; see the driver and the cards with nvidia-smi, choose one with CUDA_VISIBLE_DEVICES, or use --backend cpu.",
          why.get());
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
    return why.filter(reason -> this == AUTO).map(reason -> reason + ", so the CPU does the work.");
  }

  private static Optional<String> whyNoGpu() {
    Optional<String> none = Optional.of("No usable GPU was found for CUDA 11.6");
    try {
      return Class.forName(CUDA_CLASS)
              .asSubclass(Nd4jBackend.class)
              .getConstructor()
              .newInstance()
              .canRun()
          ? Card.first(
                  Class.forName("org.bytedeco.cuda.global.cudart"),
                  Class.forName("org.bytedeco.cuda.cudart.cudaDeviceProp"))
              .refusal()
          : none;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      return none;
    }
  }

  /** Whether Java's loops and threads may stand in for tensor operations, as they do on the CPU. */
  public static boolean takesShortcuts() {
    return REHEARSALS.get() == 0 && isCpu();
  }

  /**
   * Does work by the operations that a GPU gets, whatever the backend. Other threads do so too
   * meanwhile, which changes only their speed and rounding.
   */
  public static <T> T asOnGpu(Supplier<T> work) {
    REHEARSALS.incrementAndGet();
    try {
      return work.get();
    } finally {
      REHEARSALS.decrementAndGet();
    }
  }

  /** Whether the CPU does the work. Only a build with CUDA must load the backend to tell. */
  public static boolean isCpu() {
    return !HAS_CUDA || Nd4j.getEnvironment().isCPU();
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

  /**
   * Readies the backend for a thread that is about to call it, or DL4J, without a {@link Scope}.
   */
  public static void enter() {
    Device.enter();
  }

  /** The device in words. */
  public static String device() {
    int device = Device.enter();
    NativeOps natives = NativeOpsHolder.getInstance().getDeviceNativeOps();
    String processors = Text.count(Runtime.getRuntime().availableProcessors(), "processor");
    return isCpu()
        ? System.getProperty("os.arch")
            + ", "
            + processors
            + ", "
            + Nd4j.factory().blas().getBlasVendor()
            + BlasKernels.describe()
        : Text.format(
            "%s, %s, number %d of the %d visible",
            Card.of(device),
            Text.bytes((double) natives.getDeviceTotalMemory(device)),
            device,
            natives.getAvailableDevices());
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
