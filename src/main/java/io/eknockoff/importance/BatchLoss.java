package io.eknockoff.importance;

import io.eknockoff.family.Family;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.io.Serializable;
import java.util.List;
import java.util.function.UnaryOperator;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The loss of several replacements at once, on tensors laid out as {@link Family} describes. */
@Internal
public interface BatchLoss extends Serializable {
  /** A row of losses for each replacement. The predictions may be overwritten. */
  INDArray of(INDArray predictions, INDArray truth, Scope scope);

  /** The family's own loss; {@code absolute} asks for the one that the sign test uses. */
  static BatchLoss usual(Family family, boolean absolute) {
    return (fitted, truth, scope) ->
        absolute ? family.absoluteLosses(fitted, truth) : family.losses(fitted, truth);
  }

  /** The caller's loss, which takes a row for each example and need not be safe on two threads. */
  static BatchLoss callers(Loss loss) {
    return (predictions, truth, scope) -> {
      long outputs = truth.size(0);
      long examples = predictions.length() / outputs;
      INDArray tiled = scope.zeros(DataType.DOUBLE, predictions.size(0), predictions.size(1));
      List<INDArray> parts = Tensors.split(tiled, outputs);
      for (int k = 0; k < outputs; k++) {
        Broadcasts.ADD.eachRow(parts.get(k), Tensors.rows(truth, k, k + 1L));
      }
      UnaryOperator<INDArray> byRow = all -> all.reshape('c', outputs, examples).transpose();
      INDArray given;
      synchronized (loss) {
        given = loss.of(byRow.apply(predictions), byRow.apply(tiled));
      }
      if (given.length() != examples) {
        throw new InputException(
            "The loss gave %d values for %d rows; it must give one for each row.",
            given.length(), examples);
      }
      return scope.copy(given.reshape('c', parts.get(0).shape()), DataType.DOUBLE);
    };
  }
}
