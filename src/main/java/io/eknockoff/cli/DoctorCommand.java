package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.selfcheck.KernelChecks;
import io.eknockoff.selfcheck.PathChecks;
import io.eknockoff.tensor.Backend;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.DoubleSupplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Describes the backend, and checks its arithmetic. */
@Command(
    name = "doctor",
    description =
        "Print the backend, device, threads and matrix-product rate, and check every tensor kernel against plain Java.")
final class DoctorCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private MachineOptions machine;

  @Override
  public Integer call() {
    Run run = machine.apply(EKnockoff.withDefaults()).run();
    PrintWriter out = spec.commandLine().getOut();
    machine.whileLoading(spec.commandLine().getErr(), () -> run);
    String threads =
        run.threads() + " in Java, " + Backend.productThreads() + " in each call to the backend";
    out.println("eknockoff  " + EKnockoff.version() + " on Java " + Runtime.version().feature());
    out.println("backend    " + Backend.active());
    out.println("device     " + Backend.device());
    out.println("threads    " + threads);
    out.println("memory     " + Text.bytes((double) run.memory()) + " for tensors");
    out.println(Text.format("GEMM       %.0f GFLOPS in float", Backend.gemmRate(2000)));
    Map<String, DoubleSupplier> checks = new LinkedHashMap<>(KernelChecks.all(run));
    PathChecks.all(60, 1, run).forEach((name, check) -> checks.put(name + ", numeric", check));
    PathChecks.all(60, 3, run).forEach((name, check) -> checks.put(name + ", classes", check));
    return report(checks, out);
  }

  /** Prints each check's outcome, and returns the exit status. */
  static int report(Map<String, DoubleSupplier> checks, PrintWriter out) {
    int failed = 0;
    out.println();
    for (Map.Entry<String, DoubleSupplier> check : checks.entrySet()) {
      String outcome;
      try {
        double error = check.getValue().getAsDouble();
        outcome = error <= 1 ? "ok" : Text.format("FAILED: %.3g times the rounding allowed", error);
      } catch (RuntimeException e) {
        outcome = "FAILED: " + Text.oneLine(e.toString());
      }
      failed += outcome.equals("ok") ? 0 : 1;
      out.println(Text.format("%-26s %s", check.getKey(), outcome));
    }
    String verdict =
        failed == 0
            ? "%nAll %2$d kernels agree with plain Java."
            : "%n%d of %d kernels disagree with plain Java; do not trust this backend.";
    out.println(Text.format(verdict, failed, checks.size()));
    return failed == 0 ? 0 : 1;
  }
}
