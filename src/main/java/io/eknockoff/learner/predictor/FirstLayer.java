package io.eknockoff.learner.predictor;

import io.eknockoff.importance.RowBlock;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The sums b + W'x + q |x|^2 of a dense layer, over some of the table's columns. A kernel's inner
 * products or squared distances to its centres have this form too.
 *
 * @param inputs the columns, ascending
 * @param weights a row for each of them
 */
@Internal
public record FirstLayer(int[] inputs, float[][] weights, float[] bias, float quadratic)
    implements Serializable {
  /** The layer without the inputs that it ignores. */
  public static FirstLayer of(int[] inputs, float[][] weights, float[] bias) {
    int[] kept =
        Indices.where(inputs.length, j -> weights[j][0] != 0 || !Vectors.isConstant(weights[j]));
    return new FirstLayer(
        Indices.take(inputs, kept), Matrices.stack(kept.length, j -> weights[kept[j]]), bias, 0);
  }

  /** A column's position among the inputs, or a negative number. */
  int place(int column) {
    return Arrays.binarySearch(inputs, column);
  }

  /** The sums, a row for each example. */
  public INDArray sums(RowBlock block) {
    Scope scope = block.scope();
    INDArray sums =
        Broadcasts.ADD.eachRow(
            scope.zeros(DataType.FLOAT, block.rows().rows(), bias.length), scope.of(bias));
    if (inputs.length > 0) {
      try (Scope step = new Scope()) {
        INDArray x = block.columns(inputs);
        Tensors.gemm(1, x, true, step.of(weights), false, 1, sums);
        if (quadratic != 0) {
          INDArray ones = step.zeros(DataType.FLOAT, inputs.length, bias.length).addi(1);
          Tensors.gemm(quadratic, step.copy(x).muli(x), true, ones, false, 1, sums);
        }
      }
    }
    return sums;
  }
}
