package io.eknockoff.command;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.UnaryOperator;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/**
 * How every command runs and ends. Exit status: 0 when it ran, 2 for bad usage or input, 1 for any
 * other failure.
 */
@Internal
public final class Commands {
  private static final int BAD_INPUT = 2;

  private Commands() {}

  /** Runs a command on the process's own streams, then the clean-up, and exits. */
  public static void exit(CommandLine command, Runnable cleanUp, String... args) {
    exit(command, cleanUp, UnaryOperator.identity(), args);
  }

  /** The same, with each note and refusal reworded. */
  public static void exit(
      CommandLine command, Runnable cleanUp, UnaryOperator<String> wording, String... args) {
    PrintWriter out =
        new PrintWriter(new FileOutputStream(FileDescriptor.out), false, StandardCharsets.UTF_8);
    PrintWriter err =
        new PrintWriter(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8) {
          @Override
          public void println(String line) {
            super.println(wording.apply(line));
          }
        };
    // Whatever a library prints must not land among the results.
    System.setOut(System.err);
    int status = run(command, out, err, args);
    cleanUp.run();
    System.exit(status);
  }

  /** Runs a command and returns its exit status. */
  public static int run(CommandLine command, PrintWriter out, PrintWriter err, String... args) {
    command.setOut(out).setErr(err).setExpandAtFiles(false);
    // The strategy that it has was made before System.out changed, and would put that one back.
    command.setExecutionStrategy(new CommandLine.RunLast());
    command.setParameterExceptionHandler((e, given) -> fail(err, usage(e), BAD_INPUT));
    command.setExecutionExceptionHandler(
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
      String why =
          "There is not enough memory for this job; allow more with --memory, or use fewer rows or features.";
      return fail(err, why, BAD_INPUT);
    } catch (InternalError e) {
      if (!String.valueOf(e.getMessage()).contains("unsafe memory access")) {
        throw e;
      }
      return fail(
          err, "The table's file was cut short, or became unreadable, during the run.", BAD_INPUT);
    } finally {
      err.flush();
    }
  }

  /** Prints notes, one to a line. */
  public static void note(CommandSpec spec, List<String> notes) {
    notes.forEach(note -> spec.commandLine().getErr().println("note: " + Text.oneLine(note)));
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
}
