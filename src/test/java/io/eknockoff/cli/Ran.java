package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;

/** What a command printed, and its exit status. */
public record Ran(int status, String out, String err) {
  public static Ran of(Object... args) {
    return with(new Main(), args);
  }

  public static Ran with(Object command, Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            command,
            new PrintWriter(out),
            new PrintWriter(err),
            Stream.of(args)
                .flatMap(
                    arg ->
                        arg instanceof String text
                            ? Stream.of(text.split(" "))
                            : Stream.of(arg.toString()))
                .toArray(String[]::new));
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
