package io.eknockoff.learner;

import io.eknockoff.data.Column;
import io.eknockoff.data.Target;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * Turns a model's raw scores into predictions. Both hold the outputs one below the other.
 *
 * @param count how many scores a softmax joins; 1 for scores that only need the target's scale
 * @param noise the rounding error of a prediction
 */
record Output(int count, double mean, double scale, double noise) implements Serializable {
  /** The rounding error of a float score of unit size, after a few layers of sums. */
  static final double FLOAT_NOISE = 2e-6;

  static Output of(Target target) {
    Column scaling = target.scaling();
    return new Output(
        target.outputs(), scaling.mean(), scaling.scale(), FLOAT_NOISE * scaling.scale());
  }

  /** For a model whose scores are its predictions already, of about this size. */
  static Output unchanged(double size) {
    return new Output(1, 0, 1, FLOAT_NOISE * size);
  }

  Output noisier(double factor) {
    return new Output(count, mean, scale, noise * Math.max(1, factor));
  }

  INDArray predictions(INDArray scores, Scope scope) {
    INDArray result = scope.copy(scores, DataType.DOUBLE);
    if (count == 1) {
      return result.muli(scale).addi(mean);
    }
    long height = result.size(0) / count;
    List<INDArray> classes =
        IntStream.range(0, count)
            .mapToObj(k -> Tensors.rows(result, k * height, (k + 1) * height))
            .toList();
    INDArray top = scope.copy(classes.get(0));
    classes.forEach(part -> Tensors.maximum(top, part));
    INDArray total = scope.zeros(DataType.DOUBLE, height, result.size(1));
    classes.forEach(part -> total.addi(Transforms.exp(part.subi(top), false)));
    classes.forEach(part -> part.divi(total));
    return result;
  }
}
