package io.eknockoff.cli;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import io.eknockoff.io.WholeFile;
import io.eknockoff.report.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.Timer;
import java.util.TimerTask;

/**
 * A request of the Python or R package, which runs {@code select TABLE --caller REQUEST}. It is a
 * file, because a command line may be too short for the names of many columns.
 *
 * @param options by the language's own argument names
 * @param renamed those names by their flags, where they are not the flag with underscores
 * @param equals what stands between an argument and its value
 * @param call the source text that repeats the analysis
 * @param wholeTable what the language calls the table of results
 */
record Caller(
    Map<String, JsonElement> options,
    Map<String, String> renamed,
    String equals,
    String call,
    String wholeTable) {
  private static final int LOOK_EVERY = 500; // milliseconds between looks at the calling process

  /** The request that a command line names, if it does. */
  static Optional<Caller> of(String... args) {
    if (args.length < 4 || !args[0].equals("select") || !args[2].equals("--caller")) {
      return Optional.empty();
    }
    try {
      return Optional.of(new Gson().fromJson(Files.readString(Path.of(args[3])), Caller.class));
    } catch (IOException e) {
      throw WholeFile.failure("read", args[3], e);
    }
  }

  /** The arguments of {@code select} for a table. */
  String[] arguments(String table) {
    Map<String, String> flags = new HashMap<>();
    renamed.forEach((flag, name) -> flags.put(name, flag));
    List<String> all = new ArrayList<>(List.of(table));
    options.forEach(
        (name, value) ->
            add("--" + flags.getOrDefault(name, name.replace('_', '-')), "", value, all));
    return all.toArray(String[]::new);
  }

  /**
   * A list repeats its flag, and a map does so for each of its lists, with the key before each
   * item.
   */
  private static void add(String flag, String key, JsonElement value, List<String> all) {
    if (value.isJsonObject()) {
      value.getAsJsonObject().asMap().forEach((name, own) -> add(flag, name + "=", own, all));
    } else if (value.isJsonArray()) {
      value.getAsJsonArray().forEach(item -> add(flag, key, item, all));
    } else if (value.isJsonPrimitive() && !value.getAsJsonPrimitive().isBoolean()) {
      all.add(flag + "=" + key + value.getAsString());
    } else if (value.isJsonPrimitive() && value.getAsBoolean()) {
      all.add(flag + "=true");
    }
  }

  Origin origin(Set<String> flags) {
    return new Origin(call, new Wording(flags, renamed, equals), wholeTable);
  }

  /** Ends this process once the caller's has ended, as when a notebook's kernel is killed. */
  static void follow() {
    Optional<ProcessHandle> parent = ProcessHandle.current().parent();
    new Timer("eknockoff-caller", true)
        .schedule(
            new TimerTask() {
              @Override
              public void run() {
                if (!ProcessHandle.current().parent().equals(parent)) {
                  System.exit(1);
                }
              }
            },
            LOOK_EVERY,
            LOOK_EVERY);
  }
}
