package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Each tensor kernel beside plain Java, on seeded numbers. A check gives its largest difference as
 * a share of what rounding allows.
 */
@Internal
public final class KernelChecks {
  private static final int SIZE = 130;
  private static final double DOUBLE = 1e-9;
  private static final double FLOAT = 1e-3;

  private KernelChecks() {}

  /** Seeded standard normal numbers. */
  public static double[][] normals(int rows, int columns, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return Stream.generate(
            () -> DoubleStream.generate(random::nextGaussian).limit(columns).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }

  /** The checks by name. */
  public static Map<String, DoubleSupplier> all() {
    double[][] a = normals(SIZE, SIZE + 7, 1);
    double[][] b = normals(SIZE, SIZE + 7, 2);
    double[][] inner = Dense.times(a, Dense.transpose(b));
    double[][] square = Dense.times(a, Dense.transpose(a));
    int[] some = {5, 0, 5, 77};
    Map<String, DoubleSupplier> checks = new LinkedHashMap<>();
    checks.put(
        "transfers",
        check(Dense.transpose(a), 1e-6, scope -> scope.copy(scope.of(floats(a)).transpose())));
    checks.put(
        "double product", check(inner, DOUBLE, scope -> scope.inner(scope.of(a), scope.of(b))));
    checks.put(
        "float product",
        check(inner, FLOAT, scope -> scope.inner(scope.of(floats(a)), scope.of(floats(b)))));
    checks.put(
        "product of views",
        check(
            Dense.take(inner, new int[] {2, 3, 4}),
            DOUBLE,
            scope ->
                Tensors.gemm(
                    1,
                    Tensors.rows(scope.of(a), 2, 5),
                    false,
                    Tensors.rows(scope.of(b), 2, 5),
                    true,
                    0,
                    Tensors.block(scope.zeros(DataType.DOUBLE, 6, 6), 1, 4, 2, 5))));
    checks.put(
        "picking rows and columns",
        check(
            Dense.take(a, some),
            DOUBLE,
            scope -> scope.pullColumns(scope.pull(scope.of(a), some), some)));
    checks.put(
        "row sums",
        check(
            new double[][] {Stream.of(a).mapToDouble(row -> Arrays.stream(row).sum()).toArray()},
            DOUBLE,
            scope -> scope.of(Tensors.rowSums(scope.of(a)))));
    checks.put(
        "step",
        check(
            each(a, (i, j) -> a[i][j] > 0.3 ? 1 : 0),
            DOUBLE,
            scope -> Tensors.step(scope.of(a), 0.3)));
    checks.put(
        "maximum",
        check(
            each(a, (i, j) -> Math.max(a[i][j], b[i][j])),
            DOUBLE,
            scope -> Tensors.maximum(scope.of(a), scope.of(b))));
    checks.put(
        "diagonal",
        check(
            each(square, (i, j) -> square[i][j] + (i == j ? 2 : 0)),
            DOUBLE,
            scope -> Tensors.addToDiagonal(scope.of(square), 2)));
    checks.put(
        "Cholesky inverse",
        check(
            Dense.invert(square),
            100 * DOUBLE,
            scope -> Cholesky.of(scope.of(square), scope).orElseThrow().inverse(scope)));
    checks.put(
        "Cholesky solve",
        check(
            b,
            100 * DOUBLE,
            scope ->
                Cholesky.of(scope.of(square), scope)
                    .orElseThrow()
                    .solve(scope.of(Dense.times(square, b)), scope)));
    checks.put(
        "absolute products",
        check(
            Dense.times(a, Dense.transpose(each(b, (i, j) -> Math.abs(b[i][j])))),
            FLOAT,
            scope -> {
              try (Design design = new Design(floats(b))) {
                return scope.of(design.absoluteProducts(floats(a)));
              }
            }));
    return checks;
  }

  /** A check of a tensor against the expected rows. */
  public static DoubleSupplier check(
      double[][] expected, double tolerance, Function<Scope, INDArray> kernel) {
    return () -> {
      try (Scope scope = new Scope()) {
        double[][] actual = Tensors.doubles(kernel.apply(scope));
        double worst =
            actual.length == expected.length && actual[0].length == expected[0].length
                ? 0
                : Double.NaN;
        for (int i = 0; i < expected.length && !Double.isNaN(worst); i++) {
          for (int j = 0; j < expected[i].length; j++) {
            worst = Math.max(worst, Math.abs(actual[i][j] - expected[i][j]));
          }
        }
        return worst / tolerance;
      }
    };
  }

  /** The rows as floats. */
  public static float[][] floats(double[][] rows) {
    return Stream.of(rows).map(Vectors::floats).toArray(float[][]::new);
  }

  private interface Entry {
    double at(int row, int column);
  }

  private static double[][] each(double[][] shape, Entry entry) {
    return IntStream.range(0, shape.length)
        .mapToObj(
            i -> IntStream.range(0, shape[i].length).mapToDouble(j -> entry.at(i, j)).toArray())
        .toArray(double[][]::new);
  }
}
