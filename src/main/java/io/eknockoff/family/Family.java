package io.eknockoff.family;

import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Scope;
import java.io.Serializable;
import java.util.List;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.lossfunctions.LossFunctions;

/**
 * A kind of target: its likelihood at some linear scores, and its loss on tensors. Arrays hold a
 * row for each linear score. Tensors hold m replacements' predictions: output k of the r-th in row
 * k m + r.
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

  /** The rows of the tensor that {@link #losses} compares predictions with. */
  default double[][] observed(double[] y) {
    return truth(y);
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

  /** The finite score that gives a prediction, which may lie on the edge of its range. */
  default double score(double prediction) {
    return prediction;
  }

  /** The spread of the scores at which a fit stops, where the features all but fix the target. */
  default double widestScores() {
    return Double.POSITIVE_INFINITY;
  }

  /** The best constant for each score, where the rows have these weights. */
  double[] constant(float[][] response, float[] weights);

  /**
   * The likelihood at some scores, which must not change while it is used.
   *
   * @param weights the rows' parts in what is fitted beside the scores, such as a baseline hazard
   */
  Likelihood at(float[][] scores, float[][] response, float[] weights);

  /** The family of some of the rows. */
  default Family take(int[] rows) {
    return this;
  }

  /** Each row's stratum, from 0, which splits spread evenly. */
  default int[] strata(double[] y) {
    return new int[y.length];
  }

  /** How much {@link #losses} grows, summed over the rows, for each unit of a chi-squared score. */
  default double lossPerChiSquared() {
    return 1; // a fresh draw costs twice what leaving out does, which is half the chi-squared
  }

  /** Turns a tensor of scores into predictions, in place. */
  default INDArray predictions(INDArray scores, Scope scope) {
    return scores;
  }

  /** The loss of each replacement on each row. The predictions are overwritten. */
  INDArray losses(INDArray predictions, INDArray truth);

  /** The same for the sign test, whose paper measures a number's absolute error. */
  default INDArray absoluteLosses(INDArray predictions, INDArray truth) {
    return losses(predictions, truth);
  }

  /** A network's last layer; by default that of least squares. */
  default OutputLayer.Builder outputLayer() {
    return new OutputLayer.Builder(LossFunctions.LossFunction.MSE).activation(Activation.IDENTITY);
  }
}
