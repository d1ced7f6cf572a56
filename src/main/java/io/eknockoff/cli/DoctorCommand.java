package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.knockoff.GaussianKnockoffs;
import io.eknockoff.learner.PathChecks;
import io.eknockoff.report.TextReport;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.KernelChecks;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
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
    out.print(
        TextReport.align(
            List.of(
                List.of(
                    "eknockoff", EKnockoff.version() + " on Java " + Runtime.version().feature()),
                List.of("backend", Backend.active()),
                List.of("device", Backend.device()),
                List.of(
                    "threads",
                    run.threads()
                        + " in Java, "
                        + Backend.productThreads()
                        + " in each call to the backend"),
                List.of("memory", Text.bytes((double) run.memory()) + " for tensors"),
                List.of("GEMM", Text.format("%.0f GFLOPS in float", Backend.gemmRate(2000))))));
    Map<String, DoubleSupplier> checks = new LinkedHashMap<>(KernelChecks.all());
    checks.put("Gaussian knockoffs", GaussianKnockoffs.check(run));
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
    out.println(
        failed == 0
            ? "\nAll " + checks.size() + " kernels agree with plain Java."
            : "\n"
                + failed
                + " of "
                + checks.size()
                + " kernels disagree with plain Java; do not trust this backend.");
    return failed == 0 ? 0 : 1;
  }
}
