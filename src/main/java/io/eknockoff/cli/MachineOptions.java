package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.tensor.Backend;
import java.io.PrintWriter;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags that say what the job may use. The launcher reads them too, to size the JVM and the
 * backend.
 */
final class MachineOptions {
  private static final int LEAST = 256; // megabytes; the JVM and ND4J take most of them
  private static final Pattern SIZE = Pattern.compile("(?i)(\\d{1,7})([mg])b?");

  @Option(names = "--threads", paramLabel = "N", description = "Processors to use (default: all).")
  private @Nullable Integer threads;

  @Option(
      names = "--memory",
      paramLabel = "SIZE",
      description =
          "Memory to use in all, such as 8g or 900m (default: 90%% of the machine's or container's).")
  private @Nullable String memory;

  @Option(names = "--backend", paramLabel = "NAME", description = "auto (default), cpu or cuda.")
  private String backend = "auto";

  EKnockoff apply(EKnockoff start) {
    Choices.of("--backend", backend, Backend.class);
    EKnockoff chosen = threads == null ? start : start.withThreads(threads);
    if (memory == null) {
      return chosen;
    }
    Matcher size = SIZE.matcher(memory);
    long megabytes =
        size.matches()
            ? Long.parseLong(size.group(1)) << (size.group(2).equalsIgnoreCase("g") ? 10 : 0)
            : 0;
    if (megabytes < LEAST) {
      throw new InputException(
          "--memory must be a whole size of at least 256m, such as 8g or 900m, not '%s'.", memory);
    }
    // The launcher gives the heap and the tensors 45% each.
    return chosen.withMemory((megabytes << 20) * 45 / 100);
  }

  /** Does some work while the backend loads beside it. */
  <T> T whileLoading(PrintWriter err, Supplier<T> work) {
    return whileLoading(err, true, work);
  }

  /** The same, if the backend is likely to be needed; else it is only chosen. */
  <T> T whileLoading(PrintWriter err, boolean likely, Supplier<T> work) {
    Choices.of("--backend", backend, Backend.class)
        .choose()
        .ifPresent(note -> err.println("note: " + note));
    CompletableFuture<Void> loading =
        likely ? CompletableFuture.runAsync(Backend::load) : CompletableFuture.allOf();
    T result = work.get();
    loading.join();
    return result;
  }
}
