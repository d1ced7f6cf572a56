package io.eknockoff.learner;

import io.eknockoff.importance.Change;
import io.eknockoff.importance.Predictor;
import io.eknockoff.tensor.Scope;
import java.util.function.BiFunction;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A model on a block of rows, from its parts. */
record Prepared(INDArray predictions, double noise, BiFunction<Change, Scope, INDArray> replacement)
    implements Predictor.Block {
  @Override
  public INDArray replaced(Change change, Scope scope) {
    return replacement.apply(change, scope);
  }
}
