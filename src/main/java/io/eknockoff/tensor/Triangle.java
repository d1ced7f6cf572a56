package io.eknockoff.tensor;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The Cholesky factor L of a large covariance, held in Java. One vector is solved for there, and
 * many at once on the backend.
 */
@Internal
public final class Triangle {
  private static final int MANY = 16; // vectors, from which moving the factor's inverse pays
  private static final int BATCH = 4096; // vectors on the backend at a time

  // L below the diagonal and its transpose above, so that both solves run along rows.
  private final float[][] mirrored;
  private float[][] inverse = new float[0][];

  private Triangle(float[][] mirrored) {
    this.mirrored = mirrored;
  }

  /** Factors a matrix that is given row by row; empty unless it is positive definite. */
  public static Optional<Triangle> of(int size, IntFunction<float[]> rows) {
    try (Scope scope = new Scope()) {
      INDArray matrix =
          scope.filled(size, size, (row, i) -> System.arraycopy(rows.apply(i), 0, row, 0, size));
      return Cholesky.of(scope.copy(matrix, DataType.DOUBLE), scope)
          .map(factor -> mirror(Tensors.floats(scope.copy(factor.lower(), DataType.FLOAT))));
    }
  }

  private static Triangle mirror(float[][] lower) {
    for (int i = 0; i < lower.length; i++) {
      for (int k = 0; k < i; k++) {
        lower[k][i] = lower[i][k];
      }
    }
    return new Triangle(lower);
  }

  /** The product L x. */
  public float[] times(float[] x) {
    float[] product = new float[x.length];
    for (int i = 0; i < x.length; i++) {
      Vectors.axpy(x[i], mirrored[i], product, i, x.length);
    }
    return product;
  }

  /** The logarithm of the covariance's determinant. */
  public double logDeterminant() {
    return 2 * IntStream.range(0, mirrored.length).mapToDouble(i -> Math.log(mirrored[i][i])).sum();
  }

  /** The solution of L x = b. */
  public float[] forward(float[] right) {
    float[] x = right.clone();
    for (int i = 0; i < x.length; i++) {
      x[i] /= mirrored[i][i];
      Vectors.axpy(-x[i], mirrored[i], x, i + 1, x.length);
    }
    return x;
  }

  /** The solution of L' x = b. */
  public float[] backward(float[] right) {
    float[] x = right.clone();
    for (int i = x.length - 1; i >= 0; i--) {
      x[i] /= mirrored[i][i];
      Vectors.axpy(-x[i], mirrored[i], x, 0, i);
    }
    return x;
  }

  /** The solution of L x = b for each of some vectors. */
  public float[][] forward(float[][] vectors) {
    if (vectors.length < MANY) {
      return Matrices.map(vectors, this::forward);
    }
    List<float[]> solved = new ArrayList<>();
    try (Scope scope = new Scope()) {
      INDArray factor = scope.of(inverse());
      for (List<float[]> some : Indices.batches(List.of(vectors), BATCH)) {
        Run.checkInterrupt();
        try (Scope step = new Scope()) {
          Collections.addAll(
              solved, Tensors.floats(step.inner(step.of(some.toArray(float[][]::new)), factor)));
        }
      }
    }
    return solved.toArray(float[][]::new);
  }

  private synchronized float[][] inverse() {
    if (inverse.length == 0) {
      inverse = inverted();
    }
    return inverse;
  }

  private float[][] inverted() {
    float[][] lower =
        Matrices.stack(
            mirrored.length,
            i -> Arrays.copyOf(Arrays.copyOf(mirrored[i], i + 1), mirrored.length));
    List<INDArray> blocks = new ArrayList<>();
    try (Scope step = new Scope()) {
      for (int from = 0; from < lower.length; from += Cholesky.BLOCK) {
        int first = from;
        int size = Math.min(Cholesky.BLOCK, lower.length - from);
        blocks.add(
            step.of(
                Matrices.invertLower(
                    Matrices.of(size, size, (i, k) -> lower[first + i][first + k]))));
      }
      Cholesky factor = new Cholesky(step.copy(step.of(lower), DataType.DOUBLE), blocks);
      return Tensors.floats(step.copy(factor.inverseLower(step), DataType.FLOAT));
    }
  }
}
