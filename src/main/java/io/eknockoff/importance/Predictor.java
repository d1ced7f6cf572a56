package io.eknockoff.importance;

import io.eknockoff.data.Rows;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import java.io.Serializable;
import java.util.function.BiFunction;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A fitted model, as the engine needs it. */
@Internal
public interface Predictor extends Serializable {
  /** False only if the column cannot change any prediction. */
  boolean uses(int column);

  /** The sign of the column's effect, or 0 if the model has none. */
  default int direction(int column) {
    return 0;
  }

  /** About how many floats the model holds for each row of a block. */
  long floatsPerRow();

  /** About how many floats it holds for each row of each replacement. */
  long floatsPerReplacedRow();

  /** Does the work that all replacements in a block of rows share. */
  Block prepare(RowBlock rows);

  /** The same on rows that nothing else shares. */
  default Block prepare(Rows rows, Scope scope) {
    return prepare(new RowBlock(rows, scope));
  }

  /**
   * The model on a block of rows. Predictions are doubles: in the target's units, or class
   * probabilities.
   *
   * @param predictions a row for each output, and a column for each row of data
   * @param noise the largest change in a prediction that rounding alone may cause
   * @param replaced for m replacements, row k m + r holds output k under replacement r; the caller
   *     may overwrite it
   */
  record Block(INDArray predictions, double noise, BiFunction<Change, Scope, INDArray> replaced) {}
}
