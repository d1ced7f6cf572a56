package io.eknockoff;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.simulate.Simulation;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/** The table of {@code generate_rows.R}, and what R made of it. */
public final class RowsTable {
  public static final Path FILE = Path.of("src/test/resources/rows.csv");
  private static final Table TABLE = TableFiles.read(FILE, ReadOptions.detect());

  private RowsTable() {}

  public static double[] column(String name) {
    return TABLE.numbers(TABLE.position(name));
  }

  public static List<String> subjects() {
    return TABLE.texts(TABLE.position("subject"));
  }

  public static Features features() {
    return Simulation.named(
        IntStream.range(0, 6).mapToObj(TABLE::numbers).toArray(double[][]::new));
  }

  /** A column as the kind of target that it was drawn as, without a design. */
  public static Target target(String name) {
    double[] values = column(name);
    double[] status = column("status");
    boolean[] seen = new boolean[status.length];
    IntStream.range(0, seen.length).forEach(i -> seen[i] = status[i] == 1);
    return switch (name) {
      case "days" -> Target.survival(name, values, seen);
      case "count" -> Target.counts(name, values, column("exposure"));
      case "grade" -> Target.ordinal(name, values);
      default -> Target.numeric(name, values);
    };
  }

  public static double[] expected(String target, String key) {
    return Fixtures.expected("rows", double[].class, target, key);
  }

  public static double number(String target, String key) {
    return Fixtures.expected("rows", Double.class, target, key);
  }
}
