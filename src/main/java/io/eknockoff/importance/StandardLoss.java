package io.eknockoff.importance;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Tensors;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** The built-in losses, which work in place on a whole batch. */
@Internal
public enum StandardLoss implements Loss {
  ABSOLUTE,
  SQUARED,
  LOG;

  private static final double LEAST_PROBABILITY = 1e-7;

  @Override
  public INDArray of(INDArray predictions, INDArray truth) {
    return inPlace(predictions.transpose().dup('c'), truth.transpose().dup('c'));
  }

  /** The losses of m replacements as m rows, a view of the predictions, which are overwritten. */
  INDArray inPlace(INDArray predictions, INDArray truth) {
    long outputs = truth.size(0);
    long count = predictions.size(0) / outputs;
    if (this != LOG) {
      predictions.subiRowVector(truth);
      return this == ABSOLUTE ? Transforms.abs(predictions, false) : predictions.muli(predictions);
    }
    INDArray own = Tensors.rows(predictions, 0, count).muliRowVector(Tensors.rows(truth, 0, 1));
    for (long k = 1; k < outputs; k++) {
      own.addi(
          Tensors.rows(predictions, k * count, (k + 1) * count)
              .muliRowVector(Tensors.rows(truth, k, k + 1)));
    }
    return Transforms.log(own.addi(LEAST_PROBABILITY), false).negi();
  }
}
