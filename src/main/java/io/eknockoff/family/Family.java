package io.eknockoff.family;

import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Scope;
import java.io.Serializable;
import java.util.List;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A kind of target, as in a generalised linear model with its canonical link. Arrays hold a row for
 * each linear score. Tensors hold m replacements' predictions: output k of the r-th in row k m + r.
 */
@Internal
public interface Family extends Serializable {
  /** How many numbers a prediction has. */
  default int outputs() {
    return 1;
  }

  /** What a perfect predictor would give, one array for each output. */
  default double[][] truth(double[] y) {
    return new double[][] {y};
  }

  /** The mean and spread that the models take out of the target; by default none. */
  default Column scale(String name, double[] y) {
    return new Column(name, Column.Kind.NUMERIC, 0, 1, false, List.of());
  }

  /** The outputs that need a linear score of their own. */
  default float[][] response(float[][] truth) {
    return truth;
  }

  /** Whether fitting is least squares: the link is the identity, and the variance is unknown. */
  default boolean isLinear() {
    return false;
  }

  /** The score that gives a mean. */
  double link(double mean);

  /** The same for a fitted mean, which may lie on the edge of its range; the score is finite. */
  default double finiteLink(double mean) {
    return link(mean);
  }

  /** The means at some scores. May return the scores themselves. */
  float[][] mean(float[][] scores);

  /** The variance at a mean, which is also the row's weight in a Newton step. */
  float variance(float mean);

  /** A row's negative log-likelihood, up to a constant. */
  double loss(float[][] scores, float[][] response, int row);

  /** How much {@link #losses} grows, summed over the rows, for each unit of a chi-squared score. */
  default double lossPerChiSquared() {
    return 1; // a fresh draw costs twice what leaving out does, which is half the chi-squared
  }

  /** Turns a tensor of scores into predictions, in place. */
  INDArray predictions(INDArray scores, Scope scope);

  /** The loss of each replacement on each row. The predictions are overwritten. */
  INDArray losses(INDArray predictions, INDArray truth);

  /** The same for the sign test, whose paper measures a number's absolute error. */
  default INDArray absoluteLosses(INDArray predictions, INDArray truth) {
    return losses(predictions, truth);
  }

  /** A network's last layer, with this link and loss. */
  OutputLayer.Builder outputLayer();
}
