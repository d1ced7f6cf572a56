package io.eknockoff.compatibility;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import io.eknockoff.Fixtures;
import io.eknockoff.cli.Ran;
import io.eknockoff.spark.SparkJobs;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** What a script may rely on, one fact a line: flags, their values, JSON keys and CSV columns. */
final class CommandSurface {
  private static final List<String> COMMANDS =
      List.of("select", "calibrate", "knockoffs", "simulate", "doctor", "completion");
  private static final List<String> METHODS =
      List.of("loss", "sign", "mx", "fx", "deeppink", "rank", "pc");

  /** Tried with every method. Braces stand for each of the values in them. */
  private static final String METHOD_FLAGS =
      """
      --learner {lasso|dnn|krr}
      --model m.zip
      --scheme {all-rows|blocks|hold-out}
      --train-share 0.4
      --repeats 3
      --sampler {gaussian|sparse|sequential}
      --construction {mvr|max-entropy|equicorrelated|sdp|conditional}
      --{covariance|knockoffs} m.csv
      --group-above 0.9
      --fdr 0.2 --rule {benjamini-hochberg|benjamini-yekutieli|knockoff-plus}
      --fdr 0.2 --repeats 2 --rule e-values
      --fdp 0.2 --alpha 0.05 --rule {lehmann-romano|romano-shaikh}
      --kfwer 2 --alpha 0.05 --rule {lehmann-romano|janson-su}
      """;

  private static final String OTHER_FLAGS =
      """
      --learner dnn --preset {default|paper} --layers 8,4 --epochs 3 --penalty 0.5 --inputs 9
      --learner krr --kernel {rbf|sigmoid} --penalty 0.5 --inputs 9
      --method SIGN --seed 9999999999 --threads 1 --memory {900m|8g}
      --backend {auto|cpu}
      --format {table|csv|json}
      --task {regression|classification}
      --delimiter {comma|semicolon|tab|space|pipe|:}
      --decimal {point|comma}
      --{header|no-header} --skip 2 --encoding UTF-16
      --target z --features a --features b --exclude c --exclude d --adjust e --adjust f
      --group g=a --group h=b --categorical a --categorical b --keep c --keep d
      --missing 1 --missing 2 --missing-target 3 --missing-target 4
      """;

  private static final List<String> OUTPUTS =
      List.of(
          "select --target y --exclude two,three --group pair=x1,x2 --adjust x3",
          "select --target two --exclude y,three --scheme hold-out --train-share 0.6",
          "select --target y --exclude two,three --method sign --repeats 2 --group-above 0.9",
          "select --target y --exclude two,three --method mx --fdr 0.5",
          "calibrate --target y --exclude two,three --runs 2");

  private final Set<String> facts = new TreeSet<>();

  private CommandSurface() {}

  static Set<String> ofProduct() {
    CommandSurface surface = new CommandSurface();
    COMMANDS.forEach(command -> surface.flags(command, Ran.of(command, "--help")));
    surface.flags("spark job", SparkJobs.run("--help"));
    for (String method : METHODS) {
      METHOD_FLAGS.lines().forEach(flags -> surface.tryEach("--method " + method + " " + flags));
    }
    OTHER_FLAGS.lines().forEach(surface::tryEach);
    OUTPUTS.forEach(surface::output);
    return surface.facts;
  }

  private void flags(String command, Ran help) {
    Pattern.compile("(?m)^ {2}(?:(-\\w), | {4})(--[\\w\\[\\]-]+=?)")
        .matcher(help.out())
        .results()
        .forEach(
            flag -> {
              facts.add(command + " has " + flag.group(2));
              if (flag.group(1) != null) {
                facts.add(command + " has " + flag.group(1) + " for " + flag.group(2));
              }
            });
  }

  /** Flags are checked before the file is opened, so a missing file shows that they passed. */
  private void tryEach(String pattern) {
    String[] parts = pattern.split("[{}]", -1);
    List<String> all = new ArrayList<>(parts.length == 1 ? List.of(pattern) : List.of());
    for (String value : parts.length == 1 ? new String[0] : parts[1].split("\\|")) {
      all.add(parts[0] + value + parts[2]);
    }
    all.stream()
        .filter(flags -> Ran.of("select absent --target y", flags).err().contains("no such file"))
        .forEach(flags -> facts.add("select takes " + flags));
  }

  private void output(String command) {
    // A method that draws knockoffs may select nothing under one seed.
    for (int seed = 1; seed <= (command.contains("--method") ? 4 : 1); seed++) {
      keys(command + ": JSON ", JsonParser.parseString(ran(command + " --seed " + seed, "json")));
    }
    String[] header = ran(command, "csv").lines().findFirst().orElseThrow().split(",");
    for (int c = 0; c < header.length; c++) {
      facts.add(command.split(" ")[0] + ": CSV column " + (c + 1) + " is " + header[c]);
    }
  }

  private static String ran(String command, String format) {
    return Ran.of(command, Fixtures.TABLE, "--format", format).out();
  }

  private void keys(String path, JsonElement value) {
    if (value.isJsonObject()) {
      value.getAsJsonObject().asMap().forEach((key, inner) -> keys(path + "." + key, inner));
    } else if (value.isJsonArray()) {
      facts.add(path + " is an array");
      value.getAsJsonArray().forEach(inner -> keys(path + "[]", inner));
    } else if (!path.endsWith(".warnings[]")) {
      facts.add(path + " can be " + (value.isJsonNull() ? "null" : type((JsonPrimitive) value)));
    }
  }

  private static String type(JsonPrimitive value) {
    return value.isNumber() ? "a number" : value.isBoolean() ? "a boolean" : "text";
  }
}
