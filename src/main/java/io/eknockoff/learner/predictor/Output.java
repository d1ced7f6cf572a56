package io.eknockoff.learner.predictor;

import io.eknockoff.data.Target;
import io.eknockoff.family.Family;
import io.eknockoff.family.Gaussian;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Scope;
import java.io.Serializable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Turns a model's raw scores into predictions. Both hold the outputs one below the other.
 *
 * @param noise the rounding error of a prediction
 */
@Internal
public record Output(Family family, double mean, double scale, double noise)
    implements Serializable {
  static final double FLOAT_NOISE = 2e-6; // of a float of unit size, after a few layers of sums

  /** For a model that was fitted to the standardised target. */
  public static Output of(Target target) {
    Column own = target.scaling();
    return new Output(target.family(), own.mean(), own.scale(), FLOAT_NOISE * own.scale());
  }

  /** For a model whose scores are its predictions already, of about this size. */
  public static Output unchanged(double size) {
    return new Output(new Gaussian(), 0, 1, FLOAT_NOISE * size);
  }

  /** The same with a larger rounding error. */
  public Output noisier(double factor) {
    return new Output(family, mean, scale, noise * Math.max(1, factor));
  }

  /** The predictions, as a new tensor of doubles. */
  public INDArray predictions(INDArray scores, Scope scope) {
    INDArray result = family.predictions(scope.copy(scores, DataType.DOUBLE), scope);
    return scale == 1 && mean == 0 ? result : result.muli(scale).addi(mean);
  }
}
