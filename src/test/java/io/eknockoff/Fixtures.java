package io.eknockoff;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.eknockoff.benchmarks.Gaussians;
import io.eknockoff.benchmarks.RealData;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Target;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.prepare.Roles;
import io.eknockoff.prepare.RowRoles;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Checked-in tables and expected values, and small seeded data. */
public final class Fixtures {
  public static final Path TABLE = Path.of("src/test/resources/table.csv");

  private Fixtures() {}

  public static JsonObject json(String name) {
    try {
      return JsonParser.parseString(Files.readString(Path.of("src/test/resources", name + ".json")))
          .getAsJsonObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static <T> T expected(String file, Class<T> type, String... path) {
    JsonElement element = json(file);
    for (String key : path) {
      element = element.getAsJsonObject().get(key);
    }
    return new Gson().fromJson(element, type);
  }

  public static Dataset table(String target) {
    Table table = TableFiles.read(TABLE, ReadOptions.detect());
    int position = table.position(target);
    return Dataset.of(
        Simulation.named(IntStream.range(0, 15).mapToObj(table::numbers).toArray(double[][]::new)),
        target.equals("y")
            ? Target.numeric("y", table.numbers(position))
            : Target.classes(target, table.texts(position)));
  }

  public static double[][] columns(int rows, int features, double rho, long seed) {
    return Gaussians.autoregressive(rows, features, rho, new SplittableRandom(seed));
  }

  /** Each row so many times over. */
  public static double[][] replicated(double[][] columns, int times) {
    return Matrices.of(columns.length, times * columns[0].length, (j, i) -> columns[j][i / times]);
  }

  /** The weighted sum of the first columns, plus normal noise. */
  public static double[] response(double[][] columns, double noise, long seed, double... weights) {
    SplittableRandom random = new SplittableRandom(~seed);
    double[] y =
        DoubleStream.generate(() -> noise * random.nextGaussian())
            .limit(columns[0].length)
            .toArray();
    for (int j = 0; j < weights.length; j++) {
      Vectors.axpy(weights[j], columns[j], y);
    }
    return y;
  }

  public static Dataset dataset(double[][] columns, double[] y) {
    return Dataset.of(Simulation.named(columns), Target.numeric("y", y));
  }

  public static Dataset linear(int rows, int features, long seed, double... weights) {
    double[][] x = columns(rows, features, 0.3, seed);
    return dataset(x, response(x, 1, seed, weights));
  }

  /** The same features with the target cut into classes at the given values. */
  public static Dataset cut(Dataset data, double... cuts) {
    return Dataset.of(
        data.features(),
        Target.classes(
            "y",
            Arrays.stream(data.target().values())
                .mapToObj(y -> "c" + Arrays.stream(cuts).filter(cut -> y > cut).count())
                .toList()));
  }

  public static Path real(String name) {
    assumeTrue(
        RealData.isPresent(), "Skipped: pass -Deknockoff.data=FOLDER to test on the real tables.");
    return RealData.file(name);
  }

  /** One target, and everything else detected. */
  public static Roles roles(String target) {
    List<String> none = List.of();
    return new Roles(
        List.of(target),
        none,
        none,
        none,
        none,
        none,
        Map.of(),
        Set.of(),
        Set.of(),
        Set.of(),
        null,
        RowRoles.NONE,
        false,
        false,
        false);
  }
}
