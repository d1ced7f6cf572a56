package io.eknockoff.tensor;

import java.util.List;
import java.util.Locale;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.nd4j.nativeblas.NativeOpsHolder;

/**
 * Which kernels OpenBLAS runs on an x86 processor. It picks them by the processor's model, so one
 * that is newer than the library may get kernels of a quarter the speed.
 */
final class BlasKernels {
  private static final String TABLE = "gotoblas"; // points to the table of kernels in use

  // By ND4J's levels of a processor, from 2 on.
  private static final List<String> LEVELS = List.of("AVX2", "AVX-512");
  private static final List<List<String>> CORES =
      List.of(List.of("Haswell", "Zen"), List.of("SkylakeX", "Cooperlake", "SapphireRapids"));

  private BlasKernels() {}

  /** In words that follow the library's name; empty where that cannot be told. */
  static String describe() {
    Pointer variable = Loader.addressof(TABLE);
    int best = NativeOpsHolder.getInstance().getDeviceNativeOps().optimalLevel() - 2;
    if (variable == null || best < 0 || best >= LEVELS.size()) {
      return "";
    }
    Pointer used = new PointerPointer<Pointer>(variable).get(0);
    int level = CORES.size() - 1;
    while (level >= 0
        && CORES.get(level).stream()
            .noneMatch(
                core ->
                    used.equals(Loader.addressof(TABLE + "_" + core.toUpperCase(Locale.ROOT))))) {
      level--;
    }
    String kernels = " with " + (level < 0 ? "older" : LEVELS.get(level)) + " kernels";
    return level >= best
        ? kernels
        : kernels
            + ", although the processor has "
            + LEVELS.get(best)
            + "; see OPENBLAS_CORETYPE in native-config/README.md";
  }
}
