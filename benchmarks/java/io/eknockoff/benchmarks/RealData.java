package io.eknockoff.benchmarks;

import io.eknockoff.data.Features;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.runtime.InputException;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** The third-party tables, from the folder that the property {@code eknockoff.data} names. */
public final class RealData {
  private RealData() {}

  /** Whether the folder was given. */
  public static boolean isPresent() {
    return !System.getProperty("eknockoff.data", "").isBlank();
  }

  /** A file in the folder. */
  public static Path file(String name) {
    if (!isPresent()) {
      throw new InputException("This needs the folder of real tables; name it in EKNOCKOFF_DATA.");
    }
    return Path.of(System.getProperty("eknockoff.data"), name);
  }

  static Table table(String name) {
    return TableFiles.read(file(name), ReadOptions.detect());
  }

  public static Features features(Table table, IntStream columns) {
    Features.Builder builder = Features.builder();
    columns.forEach(j -> builder.numeric(table.names().get(j), table.numbers(j)));
    return builder.build();
  }
}
