package io.eknockoff.command;

import io.eknockoff.io.WholeFile;
import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.io.FilenameUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** Where a command's result goes. */
@Internal
public final class OutputOptions {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the result to a file, whole or not at all.")
  private @Nullable Path file;

  /** Refuses a path that cannot be written, or that the command also uses. */
  public void check(List<Path> others) {
    if (file != null) {
      WholeFile.check(file, others);
    }
  }

  /** A note if the file's name promises another format than the table that it will get. */
  public List<String> mismatch() {
    String kind = FilenameUtils.getExtension(String.valueOf(file)).toLowerCase(Locale.ROOT);
    String flag =
        Map.of(
                "csv",
                "--format csv",
                "tsv",
                "--format csv",
                "json",
                "--format json",
                "html",
                "--report")
            .get(kind);
    return flag == null
        ? List.of()
        : List.of(
            "'" + file + "' gets the table as plain text; " + flag + " may be what you want.");
  }

  /** Writes to the file, or else to standard output. */
  public void write(CommandSpec spec, WholeFile.Content content) throws IOException {
    if (file != null) {
      WholeFile.write(file, content);
    } else {
      content.writeTo(spec.commandLine().getOut());
      spec.commandLine().getOut().flush();
    }
  }
}
