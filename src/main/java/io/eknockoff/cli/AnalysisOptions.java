package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.command.Commands;
import io.eknockoff.command.MethodOptions;
import io.eknockoff.command.OutputOptions;
import io.eknockoff.command.RateOptions;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Features;
import io.eknockoff.io.WholeFile;
import io.eknockoff.prepare.Problem;
import io.eknockoff.report.Format;
import io.eknockoff.runtime.Choices;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags and the steps that the commands which analyse a file share. */
final class AnalysisOptions {
  private static final int SMALL_FILE = 200_000; // bytes; loops serve most tables of that size

  /** Writes a command's result. */
  interface Printer {
    void print(Format format, Writer out) throws IOException;
  }

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Mixin private RateOptions rates;
  @Mixin private MethodOptions methods;
  @Mixin private InputOptions input;
  @Mixin private MachineOptions machine;

  @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), csv or json.")
  private @Nullable String format;

  @Mixin private OutputOptions output;

  /** Checks everything that can be checked without the data, and returns the error rate. */
  ErrorRate check(List<Path> alsoWritten) {
    ErrorRate rate = rates.rate();
    format();
    chosen().check(rate);
    List<Path> read = Stream.concat(input.files().stream(), methods.files().stream()).toList();
    alsoWritten.forEach(file -> WholeFile.check(file, read));
    output.check(Stream.concat(read.stream(), alsoWritten.stream()).toList());
    return rate;
  }

  private EKnockoff chosen() {
    return methods.apply(machine.apply(EKnockoff.withDefaults()));
  }

  /** Whether the default method and learner analyse. */
  boolean isUsual() {
    return Stream.of("--method", "--learner", "--model", "--scheme", "--preset")
        .noneMatch(spec.commandLine().getParseResult()::hasMatchedOption);
  }

  List<Problem> load(List<String> targets, Progress progress) {
    return machine.whileLoading(
        spec.commandLine().getErr(),
        !isUsual() || input.files().get(0).toFile().length() > SMALL_FILE,
        () -> input.load(targets, methods.hasModel(), chosen().withListener(progress).run()));
  }

  EKnockoff settings(Features features, Progress progress) {
    return methods.withFiles(chosen(), features).withListener(progress);
  }

  void write(Printer printer) throws IOException {
    output.write(spec, out -> printer.print(format(), out));
    Commands.note(spec, format == null ? output.mismatch() : List.of());
  }

  private Format format() {
    return format == null ? Format.TABLE : Choices.of("--format", format, Format.class);
  }
}
