package io.eknockoff.learner.predictor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import java.io.Serializable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** What follows a model's first dense layer. */
@Internal
public interface Tail extends Serializable {
  /**
   * The raw scores, a row for each example.
   *
   * @param sums the first layer's sums before its activation, which may be overwritten
   * @param alive the first layer's units that {@code sums} has a column for
   */
  INDArray scores(INDArray sums, int[] alive, Scope scope);

  /** Whether a unit whose sum is never positive can be left out. */
  default boolean skipsDeadUnits() {
    return false;
  }

  /** The widths of its layers, added up. */
  long width();

  /** The same with its weights on the backend for as long as the scope lasts. */
  default Tail resident(Scope scope) {
    return this;
  }
}
