package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.data.Dataset;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.selfcheck.Jobs;
import io.eknockoff.selfcheck.KernelChecks;
import io.eknockoff.selfcheck.NetworkChecks;
import io.eknockoff.selfcheck.PathChecks;
import io.eknockoff.tensor.Backend;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Describes the backend, and checks its arithmetic and its answers. It prints no path or name. */
@Command(
    name = "doctor",
    description =
        "Print the backend and device, check every tensor kernel against plain Java, run each learner against stored answers, and time a GPU beside the CPU.")
final class DoctorCommand implements Callable<Integer> {
  private static final List<String> VARIABLES =
      List.of(
          "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENBLAS_CORETYPE", "CUDA_VISIBLE_DEVICES");

  @Spec private CommandSpec spec;
  @Mixin private MachineOptions machine;

  @Override
  public Integer call() throws IOException, InterruptedException {
    EKnockoff settings = machine.apply(EKnockoff.withDefaults());
    Run run = settings.run();
    PrintWriter out = spec.commandLine().getOut();
    out.println("eknockoff  " + EKnockoff.version() + " on Java " + Runtime.version().feature());
    out.println("system     " + properties("os.name", "os.arch", "java.vm.name", "java.version"));
    out.println(
        VARIABLES.stream()
            .map(name -> name + "=" + Objects.toString(System.getenv(name), "(unset)"))
            .collect(Collectors.joining(" ", "variables  ", "")));
    out.flush();
    machine.whileLoading(spec.commandLine().getErr(), () -> run);
    String threads =
        run.threads() + " in Java, " + Backend.productThreads() + " in each call to the backend";
    out.println("backend    " + Backend.active());
    out.println("device     " + Backend.device());
    out.println("threads    " + threads);
    out.println("memory     " + Text.bytes((double) run.memory()) + " for tensors");
    out.println(Text.format("GEMM       %.0f GFLOPS in float", Backend.gemmRate(2000)));
    Map<String, DoubleSupplier> checks = new LinkedHashMap<>(KernelChecks.all(run));
    PathChecks.all(60, 1, run).forEach((name, check) -> checks.put(name + ", numeric", check));
    PathChecks.all(60, 3, run).forEach((name, check) -> checks.put(name + ", classes", check));
    checks.putAll(NetworkChecks.all(run));
    int status = report(checks, out);
    Map<String, Double> cpu =
        Backend.isCpu()
            ? Map.of()
            : CpuTimes.measure(List.of("--threads", Integer.toString(run.threads())));
    return Math.max(status, report(Jobs.all(settings), cpu, out));
  }

  private static String properties(String... names) {
    return Stream.of(names).map(System::getProperty).collect(Collectors.joining(", "));
  }

  /** Prints each check's outcome, and returns the exit status. */
  static int report(Map<String, DoubleSupplier> checks, PrintWriter out) {
    int failed = 0;
    out.println();
    for (Map.Entry<String, DoubleSupplier> check : checks.entrySet()) {
      Supplier<String> outcome =
          () -> {
            double error = check.getValue().getAsDouble();
            return error <= 1 ? "ok" : Text.format("FAILED: %.3g times the error allowed", error);
          };
      failed += line(check.getKey(), outcome, out) ? 0 : 1;
    }
    return verdict(
        failed,
        checks.size(),
        "kernels agree with plain Java",
        "kernels disagree with plain Java; do not trust this backend",
        out);
  }

  /** Prints each job's outcome and time, beside the CPU's if it has one, and returns the status. */
  static int report(List<Jobs.Job> jobs, Map<String, Double> cpu, PrintWriter out) {
    int failed = 0;
    out.println();
    for (Jobs.Job job : jobs) {
      failed += line(job.name(), () -> outcome(job, cpu.get(job.name())), out) ? 0 : 1;
    }
    return verdict(
        failed,
        jobs.size(),
        "analyses give the stored answers",
        "analyses do not give the stored answers; do not trust those here",
        out);
  }

  private static int verdict(int failed, int all, String good, String bad, PrintWriter out) {
    out.println();
    out.println(
        failed == 0 ? "All " + all + " " + good + "." : failed + " of " + all + " " + bad + ".");
    return failed == 0 ? 0 : 1;
  }

  private static String outcome(Jobs.Job job, @Nullable Double cpu) {
    Dataset table = job.table().get();
    long start = System.nanoTime();
    Jobs.Answer answer = job.run(table);
    double seconds = (System.nanoTime() - start) / 1e9;
    String gain =
        cpu != null
            ? Text.format(", %.2g times as fast as the CPU's %.2f s", cpu / seconds, cpu)
            : Backend.isCpu() ? "" : "; the CPU did not finish it";
    return job.fault(answer)
        .map(fault -> "FAILED: " + fault)
        .orElse(Text.format("ok  %5.2f s%s", seconds, gain));
  }

  /** The name goes out first, so that a crash of the backend shows where it happened. */
  private static boolean line(String name, Supplier<String> check, PrintWriter out) {
    out.print(Text.format("%-26s ", name));
    out.flush();
    String outcome;
    try {
      outcome = check.get();
    } catch (RuntimeException | LinkageError e) {
      outcome = "FAILED: " + Text.oneLine(e.toString());
    }
    out.println(outcome);
    return outcome.startsWith("ok");
  }
}
