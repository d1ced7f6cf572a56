package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.eknockoff.command.Commands;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine;

/** What a command printed, and its exit status. */
public record Ran(int status, String out, String err) {
  public static Ran of(Object... args) {
    return run(Main::commands, args);
  }

  public static Ran with(Object command, Object... args) {
    return run(words -> new CommandLine(command), args);
  }

  private static Ran run(Function<String[], CommandLine> command, Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words =
        Stream.of(args)
            .flatMap(
                arg ->
                    arg instanceof String text
                        ? Stream.of(text.split(" "))
                        : Stream.of(arg.toString()))
            .toArray(String[]::new);
    int status =
        Commands.run(command.apply(words), new PrintWriter(out), new PrintWriter(err), words);
    return new Ran(status, out.toString(), err.toString());
  }

  public JsonObject result(int index) {
    assertThat(status).as(err).isZero();
    return JsonParser.parseString(out)
        .getAsJsonObject()
        .getAsJsonArray("results")
        .get(index)
        .getAsJsonObject();
  }

  public List<String> selected(int index) {
    return result(index).getAsJsonArray("selected").asList().stream()
        .map(JsonElement::getAsString)
        .toList();
  }

  public void assertRefused(String... parts) {
    assertThat(err).hasLineCount(1).startsWith("eknockoff: ").contains(parts);
    assertThat(status).isEqualTo(2);
    assertThat(out).isEmpty();
  }
}
