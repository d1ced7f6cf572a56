package io.eknockoff.tensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

class TensorsTest {
  private static double[][] random(int rows, int columns, long seed) {
    return Fixtures.columns(columns, rows, 0, seed);
  }

  private static void assertClose(double[][] actual, double[][] expected, double tolerance) {
    assertThat(actual).hasSameDimensionsAs(expected);
    for (int i = 0; i < expected.length; i++) {
      assertThat(actual[i]).containsExactly(expected[i], within(tolerance));
    }
  }

  private static INDArray view(double[][] values, Scope scope) {
    INDArray frame = scope.zeros(DataType.DOUBLE, values.length + 2, values[0].length + 3);
    return Tensors.block(frame, 1, 1 + values.length, 2, 2 + values[0].length)
        .assign(scope.of(values));
  }

  @Property(tries = 400, seed = "2")
  void productsOfViewsOfAnyShapeAreRight(
      @ForAll @IntRange(min = 1, max = 3) int m,
      @ForAll @IntRange(min = 1, max = 3) int k,
      @ForAll @IntRange(min = 1, max = 3) int n,
      @ForAll boolean flipA,
      @ForAll boolean flipB,
      @ForAll boolean asOnGpu) {
    double[][] a = random(m, k, 1);
    double[][] b = random(k, n, 2);
    double[][] c = random(m, n, 3);
    try (Scope scope = new Scope()) {
      Supplier<INDArray> product =
          () ->
              Tensors.gemm(
                  2,
                  view(flipA ? Matrices.transpose(a) : a, scope),
                  flipA,
                  view(flipB ? Matrices.transpose(b) : b, scope),
                  flipB,
                  -1,
                  view(c, scope));
      INDArray result = asOnGpu ? Backend.asOnGpu(product) : product.get();
      assertClose(
          Tensors.doubles(result),
          MatrixUtils.createRealMatrix(a)
              .multiply(MatrixUtils.createRealMatrix(b))
              .scalarMultiply(2)
              .subtract(MatrixUtils.createRealMatrix(c))
              .getData(),
          1e-12);
    }
  }

  @Property(tries = 200, seed = "4")
  void aViewOfAViewHasTheRightEntries(
      @ForAll @IntRange(max = 5) int first,
      @ForAll @IntRange(max = 3) int second,
      @ForAll @IntRange(max = 2) int left,
      @ForAll boolean transposed) {
    double[][] a = random(10, 10, 1);
    try (Scope scope = new Scope()) {
      INDArray whole = transposed ? scope.of(Matrices.transpose(a)).transpose() : scope.of(a);
      INDArray inner = Tensors.block(Tensors.rows(whole, first, 10), second, 5, left, 3);
      assertThat(Tensors.doubles(inner))
          .isDeepEqualTo(
              Matrices.of(5 - second, 3 - left, (i, j) -> a[first + second + i][left + j]));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 96, 97, 250})
  void choleskyInvertsAnAutoregressiveMatrixToItsTridiagonalFormula(int size) {
    double[][] matrix = new double[size][size];
    double[][] inverse = new double[size][size];
    for (int j = 0; j < size; j++) {
      for (int k = 0; k < size; k++) {
        matrix[j][k] = Math.pow(0.5, Math.abs(j - k));
        inverse[j][k] =
            j == k
                ? 1 + ((j > 0 ? 1 : 0) + (j < size - 1 ? 1 : 0)) / 3.0
                : Math.abs(j - k) == 1 ? -2 / 3.0 : 0;
      }
    }
    try (Scope scope = new Scope()) {
      assertClose(
          Tensors.doubles(Cholesky.of(scope.of(matrix), scope).orElseThrow().inverse(scope)),
          inverse,
          1e-10);
    }
  }

  @Property(tries = 300, seed = "5")
  void aVectorReachesEachRowOrColumnOfAView(
      @ForAll @IntRange(min = 1, max = 4) int m,
      @ForAll @IntRange(min = 1, max = 4) int n,
      @ForAll Broadcasts op,
      @ForAll boolean rows) {
    double[][] a = random(m, n, 1);
    double[][] v = random(rows ? 1 : m, rows ? n : 1, 2);
    try (Scope scope = new Scope()) {
      INDArray matrix = view(a, scope);
      if (rows) {
        op.eachRow(matrix, view(v, scope));
      } else {
        op.eachColumn(matrix, view(v, scope));
      }
      assertClose(
          Tensors.doubles(matrix),
          Matrices.of(
              m,
              n,
              (i, j) -> {
                double other = rows ? v[0][j] : v[i][0];
                return switch (op) {
                  case ADD -> a[i][j] + other;
                  case SUBTRACT -> a[i][j] - other;
                  case MULTIPLY -> a[i][j] * other;
                  case DIVIDE -> a[i][j] / other;
                  case AT_LEAST -> Math.max(a[i][j], other);
                  case AT_MOST -> Math.min(a[i][j], other);
                };
              }),
          1e-12);
    }
  }
}
