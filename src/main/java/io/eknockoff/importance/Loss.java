package io.eknockoff.importance;

import java.io.Serializable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** How bad a prediction is. Give your own to measure importance in your own terms. */
@FunctionalInterface
public interface Loss extends Serializable {
  /**
   * One finite loss for each row. Both matrices are doubles with a row for each example: one column
   * in the target's units, or a column for each class, holding probabilities and indicators.
   */
  INDArray of(INDArray predictions, INDArray truth);
}
