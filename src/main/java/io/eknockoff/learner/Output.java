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
 * Turns a model's raw float scores into predictions: undoes the target's scaling, or takes a
 * softmax.
 */
record Output(int count, double mean, double scale) implements Serializable {
  /** The rounding error of a float score of unit size, after a few layers of sums. */
  static final double FLOAT_NOISE = 2e-6;

  static Output of(Target target) {
    Column scaling = target.scaling();
    return new Output(target.outputs(), scaling.mean(), scaling.scale());
  }

  double noise() {
    return FLOAT_NOISE * scale;
  }

  /** Scores and predictions both hold the outputs one below the other. */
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
