package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/**
 * The {@code eknockoff} command. Exit status: 0 when it ran, 2 for bad usage or input, 1 for any
 * other failure.
 */
@Internal
@Command(
    name = "eknockoff",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    versionProvider = Main.Version.class,
    description =
        "Names the columns of a table that really matter for a target, and bounds the mistakes.")
public final class Main implements Runnable {
  private static final int BAD_INPUT = 2;

  /** For picocli, which builds each subcommand itself. */
  Main() {}

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    spec.commandLine().usage(spec.commandLine().getOut());
  }

  /** Runs a command and exits. */
  public static void main(String[] args) {
    exit(new Main(), () -> {}, args);
  }

  /** Runs any command with these conventions, then the clean-up, and exits. */
  public static void exit(Object root, Runnable cleanUp, String... args) {
    PrintWriter out =
        new PrintWriter(
            new BufferedWriter(
                new OutputStreamWriter(
                    new FileOutputStream(FileDescriptor.out), StandardCharsets.UTF_8)));
    PrintWriter err =
        new PrintWriter(
            new OutputStreamWriter(
                new FileOutputStream(FileDescriptor.err), StandardCharsets.UTF_8),
            true);
    // Whatever a library prints must not land among the results.
    System.setOut(System.err);
    int status = run(root, out, err, args);
    cleanUp.run();
    System.exit(status);
  }

  /** Runs a command and returns its exit status. */
  public static int run(Object root, PrintWriter out, PrintWriter err, String... args) {
    CommandLine command = new CommandLine(root);
    if (root instanceof Main) {
      subcommands(args).forEach(command::addSubcommand);
    }
    command
        .setOut(out)
        .setErr(err)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((e, given) -> fail(err, usage(e), BAD_INPUT))
        .setExecutionExceptionHandler(
            (e, line, parsed) -> {
              if (e instanceof InputException) {
                return fail(err, String.valueOf(e.getMessage()), BAD_INPUT);
              }
              throw e;
            });
    try {
      int status = command.execute(args);
      return out.checkError()
          ? fail(err, "The results could not be written to standard output.", 1)
          : status;
    } catch (OutOfMemoryError e) {
      return fail(
          err,
          "There is not enough memory for this job; allow more with --memory, or use fewer rows or features.",
          BAD_INPUT);
    } finally {
      err.flush();
    }
  }

  /**
   * The one that is asked for, or else all: reading a command's flags takes a good part of the
   * start-up.
   */
  private static List<Class<?>> subcommands(String... args) {
    List<Class<?>> all =
        List.of(
            SelectCommand.class,
            CalibrateCommand.class,
            KnockoffsCommand.class,
            SimulateCommand.class,
            DoctorCommand.class,
            Completion.class);
    return args.length > 0 && args[0].equals("select") ? all.subList(0, 1) : all;
  }

  private static String usage(ParameterException e) {
    String message = String.valueOf(e.getMessage()).replaceAll("^Error: |\\.$", "");
    if (e instanceof CommandLine.UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      return message + "; did you mean " + unmatched.getSuggestions().get(0) + "?";
    }
    return message + "; see '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.";
  }

  private static int fail(PrintWriter err, String message, int status) {
    err.println("eknockoff: " + Text.oneLine(message));
    return status;
  }

  /** Prints the script that completes commands and flags. */
  @Command(
      name = "completion",
      description = "Print tab completion for bash or zsh: source <(eknockoff completion).")
  static final class Completion extends picocli.AutoComplete.GenerateCompletion {}

  /** Answers {@code --version}. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"eknockoff " + EKnockoff.version()};
    }
  }
}
