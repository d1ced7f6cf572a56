package io.eknockoff.learner.network;

import io.eknockoff.runtime.InputException;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.preprocessor.DataNormalization;

/** What stands between the user's units and a network's. A row is an example. */
interface Scaling extends Serializable {
  /** Puts doubles on the network's scale, in place. */
  INDArray inputs(INDArray raw);

  /** The network's outputs in the user's units; they may be overwritten. */
  INDArray outputs(INDArray given);

  /** Whether the outputs are multiplied back, and their rounding error with them. */
  boolean scalesOutputs();

  /** The normalizer that a caller trained with, if any. */
  record Callers(@Nullable DataNormalization normalizer) implements Scaling {
    @Override
    public INDArray inputs(INDArray raw) {
      if (normalizer != null) {
        try {
          normalizer.transform(raw);
        } catch (RuntimeException e) {
          throw InputException.causedBy(
              e,
              "The %s cannot take rows of %d columns; it must have been fitted to the same features",
              normalizer.getClass().getSimpleName(),
              raw.size(1));
        }
      }
      return raw;
    }

    @Override
    public INDArray outputs(INDArray given) {
      if (normalizer == null || !normalizer.isFitLabel()) {
        return given;
      }
      INDArray precise = given.castTo(DataType.DOUBLE);
      try {
        normalizer.revertLabels(precise);
      } catch (RuntimeException e) {
        throw InputException.causedBy(
            e,
            "The %s cannot put the network's outputs back on the labels' scale",
            normalizer.getClass().getSimpleName());
      }
      return precise;
    }

    @Override
    public boolean scalesOutputs() {
      return normalizer != null && normalizer.isFitLabel();
    }
  }

  /**
   * Our own standardising. ND4J's normalizer cannot stand in for it, since that raises every spread
   * to 1e-5.
   */
  record Own(List<Column> columns, double mean, double scale) implements Scaling {
    @Override
    public INDArray inputs(INDArray raw) {
      try (Scope scope = new Scope()) {
        Broadcasts.SUBTRACT.eachRow(
            raw, scope.of(columns.stream().mapToDouble(Column::mean).toArray()));
        return Broadcasts.DIVIDE.eachRow(
            raw, scope.of(columns.stream().mapToDouble(Column::scale).toArray()));
      }
    }

    @Override
    public INDArray outputs(INDArray given) {
      return scalesOutputs() ? given.castTo(DataType.DOUBLE).muli(scale).addi(mean) : given;
    }

    @Override
    public boolean scalesOutputs() {
      return mean != 0 || scale != 1;
    }
  }
}
