package io.eknockoff.cli;

import io.eknockoff.io.WholeFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** Where a command's result goes. */
final class OutputOptions {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the result to a file, whole or not at all.")
  private @Nullable Path file;

  /** Refuses a path that cannot be written, or that the command also uses. */
  void check(List<Path> others) {
    if (file != null) {
      WholeFile.check(file, others);
    }
  }

  void write(CommandSpec spec, WholeFile.Content content) throws IOException {
    if (file != null) {
      WholeFile.write(file, content);
    } else {
      content.writeTo(spec.commandLine().getOut());
      spec.commandLine().getOut().flush();
    }
  }
}
