package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Orthonormal directions to project on many times. They stay on the backend unless they are few.
 */
@Internal
public final class Span {
  private static final int USUAL = 32; // vectors in a projection, counted for both of its products

  private static final int STRETCH = 1 << 13; // rows

  private final float[][] directions;
  private final @Nullable INDArray tensor;
  private final int length;

  /**
   * Combinations of some vectors, for as long as the scope lasts.
   *
   * @param reader is shown each direction once, and must not keep it
   */
  public Span(double[][] weights, float[][] vectors, Consumer<float[]> reader, Scope scope) {
    length = vectors[0].length;
    if (Gram.isSmall(vectors.length, Math.max(USUAL, vectors.length), length)) {
      directions =
          Matrices.stack(weights.length, a -> Vectors.combine(weights[a], List.of(vectors)));
      tensor = null;
      Arrays.stream(directions).forEach(reader);
      return;
    }
    directions = new float[0][];
    tensor = scope.empty(DataType.FLOAT, weights.length, length);
    try (Scope step = new Scope()) {
      INDArray mix = step.of(Matrices.floats(weights));
      Spares spares = new Spares(step);
      // A stretch of the rows at a time, so that a tall table's vectors are not copied whole.
      for (int top = 0; top < length; top += STRETCH) {
        try (Scope one = new Scope()) {
          int height = Math.min(STRETCH, length - top);
          INDArray some =
              Gram.stretch(
                  vectors, top, spares.take(0, DataType.FLOAT, vectors.length, height, one));
          Tensors.gemm(1, mix, false, some, false, 0, Tensors.columns(tensor, top, top + height));
        }
      }
    }
    Transfers.eachRow(tensor, reader);
  }

  /**
   * Some vectors, each less a combination of the directions.
   *
   * @param choice turns the vectors' coordinates into those of the combinations; any further ones
   *     are taken from vectors of zeros
   */
  public float[][] less(float[][] vectors, int further, UnaryOperator<float[][]> choice) {
    if (tensor == null) {
      float[][] inside = choice.apply(Gram.between(vectors, directions));
      return Matrices.stack(
          inside.length,
          a -> {
            float[] rest = a < vectors.length ? vectors[a].clone() : new float[length];
            for (int d = 0; d < directions.length; d++) {
              Vectors.axpy(-inside[a][d], directions[d], rest);
            }
            return rest;
          });
    }
    try (Scope scope = new Scope()) {
      float[] zeros = new float[further == 0 ? 0 : length];
      INDArray all =
          scope.of(
              Matrices.stack(
                  vectors.length + further, a -> a < vectors.length ? vectors[a] : zeros));
      float[][] inside =
          choice.apply(Tensors.floats(scope.inner(Tensors.rows(all, 0, vectors.length), tensor)));
      return Tensors.floats(Tensors.gemm(-1, scope.of(inside), false, tensor, false, 1, all));
    }
  }
}
