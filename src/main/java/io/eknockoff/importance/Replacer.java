package io.eknockoff.importance;

import io.eknockoff.data.Rows;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import java.io.Serializable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Draws stand-ins for the columns of a fixed list of units. */
@Internal
public interface Replacer extends Serializable {
  /** How many stand-ins each value gets. */
  default int draws() {
    return 1;
  }

  /** About how many floats a draw needs for each row, beside its result. */
  default long floatsPerRow() {
    return 0;
  }

  /**
   * For c columns in all, row d c + j holds draw d of column j. A row's draws depend on its
   * identity, not its block.
   */
  INDArray draw(RowBlock rows);

  /** The same on rows that nothing else shares. */
  default INDArray draw(Rows rows, Scope scope) {
    return draw(new RowBlock(rows, scope));
  }
}
