package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.command.Commands;
import io.eknockoff.report.Origin;
import io.eknockoff.runtime.Internal;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The {@code eknockoff} command. */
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

  /** For picocli, which builds each subcommand itself. */
  Main() {}

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    spec.commandLine().usage(spec.commandLine().getOut());
  }

  /** Runs a command and exits. */
  public static void main(String[] args) {
    // No flag is a date or a database's, and picocli would load their classes.
    System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
    Caller.of(args)
        .ifPresentOrElse(
            caller -> serve(caller, args[1]), () -> Commands.exit(commands(args), () -> {}, args));
  }

  private static void serve(Caller caller, String table) {
    Caller.follow();
    SelectCommand select = new SelectCommand();
    CommandLine line = new CommandLine(select);
    Origin origin =
        caller.origin(
            line.getCommandSpec().optionsMap().keySet().stream()
                .map(flag -> StringUtils.stripStart(flag, "-"))
                .collect(Collectors.toSet()));
    select.answerTo(origin);
    Commands.exit(line, () -> {}, origin.wording(), caller.arguments(table));
  }

  /**
   * With the subcommand that is asked for, or else all: reading their flags takes a good part of
   * the start-up.
   */
  static CommandLine commands(String... args) {
    CommandLine root = new CommandLine(new Main()).addSubcommand(SelectCommand.class);
    if (args.length == 0 || !args[0].equals("select")) {
      root.addSubcommand(CalibrateCommand.class)
          .addSubcommand(KnockoffsCommand.class)
          .addSubcommand(SimulateCommand.class)
          .addSubcommand(DoctorCommand.class)
          .addSubcommand(Completion.class);
    }
    return root;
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
