package io.eknockoff.cli;

import io.eknockoff.command.Commands;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * Runs the usual kinds of selection once, so that the launcher can archive the classes that they
 * load. Later runs then start in half the time.
 */
final class Rehearsal {
  private Rehearsal() {}

  /** The argument is the example table. */
  public static void main(String[] args) throws IOException {
    run("select --target y --backend cpu", args[0]);
    Path table = Files.createTempFile("eknockoff", ".csv");
    try {
      // Just long and wide enough for tensors, and for the steps of a wide table.
      run("simulate -n 1030 -p 520 -o", table.toString());
      run("select --target y --backend cpu --format json", table.toString());
      run("select --target y --backend cpu --learner dnn --epochs 2 --inputs 8", args[0]);
    } finally {
      Files.deleteIfExists(table);
    }
  }

  private static void run(String words, String file) {
    String[] args =
        Stream.concat(Stream.of(words.split(" ")), Stream.of(file)).toArray(String[]::new);
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    if (Commands.run(Main.commands(args), nowhere, nowhere, args) != 0) {
      throw new IllegalStateException("Cannot " + words);
    }
  }
}
