package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.report.Format;
import io.eknockoff.report.Result;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The flags that a job on a cluster shares with {@code select}. */
@Internal
public final class JobOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Mixin private RateOptions rates;
  @Mixin private MethodOptions methods;
  @Mixin private OutputOptions output;

  private JobOptions() {}

  /** The checked settings. */
  public EKnockoff settings() {
    if (methods.files().stream().anyMatch(file -> !file.toString().endsWith(".zip"))) {
      throw new InputException("--covariance and --knockoffs do not apply to a job on Spark.");
    }
    EKnockoff settings = methods.apply(EKnockoff.withDefaults());
    settings.settings().method().rule(rates.rate(), false);
    return settings;
  }

  /** Refuses an output file that cannot be written, or that would replace a local input. */
  public void checkOutput(String input) {
    output.check(
        Stream.concat(
                methods.files().stream(),
                input.contains("://") || input.contains("*")
                    ? Stream.empty()
                    : Stream.of(Path.of(input)))
            .toList());
  }

  /** Selects, and writes the command line's JSON. */
  public void write(Evidence evidence) throws IOException {
    Result result = new Result(evidence.select(rates.rate()), List.of());
    result
        .warnings()
        .forEach(warning -> spec.commandLine().getErr().println("note: " + Text.oneLine(warning)));
    output.write(spec, out -> Format.JSON.write(out, List.of(result)));
  }
}
