package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.eknockoff.EKnockoff;
import io.eknockoff.data.Dataset;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small tables for the command line, in which y follows the second feature. */
final class Sheets {
  static final int ROWS = 80;
  static final Path INPUTS = Path.of("src/test/resources/inputs");

  /** Four features, then y. */
  static final double[][] VALUES = values();

  private Sheets() {}

  private static double[][] values() {
    SplittableRandom random = new SplittableRandom(5);
    double[][] all =
        Matrices.of(5, ROWS, (j, i) -> Math.round(1000 * random.nextGaussian()) / 1000.0);
    Arrays.setAll(all[4], i -> Math.round(1000 * (all[4][i] + 3 * all[1][i])) / 1000.0);
    return all;
  }

  /** A header, and a line for each row. */
  static Path write(Path file, String header, IntFunction<String> line) throws IOException {
    return Files.write(
        file, Stream.concat(Stream.of(header), IntStream.range(0, ROWS).mapToObj(line)).toList());
  }

  static String features(int row) {
    return IntStream.range(0, 4)
        .mapToObj(j -> "" + VALUES[j][row])
        .collect(Collectors.joining(","));
  }

  static String target(int row) {
    return "" + VALUES[4][row];
  }

  /** A cell for each row, between tabs. */
  static String across(IntFunction<Object> cell) {
    return IntStream.range(0, ROWS)
        .mapToObj(i -> "" + cell.apply(i))
        .collect(Collectors.joining("\t"));
  }

  static String across(int feature) {
    return across(i -> VALUES[feature][i]);
  }

  /** Selects strictly, as JSON. */
  static Ran select(Object... args) {
    return Ran.of(
        Stream.of(
                Stream.of("select"),
                Stream.of(args),
                Stream.of("--kfwer 1 --alpha 1% --format json"))
            .flatMap(part -> part)
            .toArray());
  }

  static JsonObject feature(Ran ran, String name) {
    return ran.result(0).getAsJsonArray("features").asList().stream()
        .map(JsonElement::getAsJsonObject)
        .filter(one -> one.get("name").getAsString().equals(name))
        .findFirst()
        .orElseThrow();
  }

  static List<String> names(Ran ran) {
    return ran.result(0).getAsJsonArray("features").asList().stream()
        .map(one -> one.getAsJsonObject().get("name").getAsString())
        .toList();
  }

  static int rows(Ran ran) {
    return ran.result(0).getAsJsonObject("settings").get("rows").getAsInt();
  }

  /** That it has the clean table's p-value for the true feature, under this name. */
  static void assertAsClean(Ran ran, String name) {
    double[][] rows = Matrices.transpose(Arrays.copyOf(VALUES, 4));
    double expected =
        EKnockoff.withDefaults().analyze(Dataset.of(rows, VALUES[4])).feature("x2").statistic();
    assertThat(ran.selected(0)).containsExactly(name);
    assertThat(names(ran)).hasSize(4);
    assertThat(feature(ran, name).get("statistic").getAsDouble()).isCloseTo(expected, within(1e-4));
  }
}
