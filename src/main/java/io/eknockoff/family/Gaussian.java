package io.eknockoff.family;

import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Broadcasts;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** A number: the mean is the score, the variance is constant, and the loss is the squared error. */
@Internal
public record Gaussian() implements Canonical {
  @Override
  public Column scale(String name, double[] y) {
    return Column.describe(name, y, List.of());
  }

  @Override
  public boolean isLinear() {
    return true;
  }

  @Override
  public float[][] mean(float[][] scores) {
    return scores;
  }

  @Override
  public float variance(float mean) {
    return 1;
  }

  @Override
  public double loss(float[][] scores, float[][] response, int row) {
    double error = response[0][row] - scores[0][row];
    return error * error / 2;
  }

  @Override
  public double lossPerChiSquared() {
    return 2; // the squared error is twice the negative log-likelihood
  }

  @Override
  public INDArray losses(INDArray predictions, INDArray truth) {
    return Broadcasts.SUBTRACT.eachRow(predictions, truth).muli(predictions);
  }

  @Override
  public INDArray absoluteLosses(INDArray predictions, INDArray truth) {
    return Transforms.abs(Broadcasts.SUBTRACT.eachRow(predictions, truth), false);
  }

  @Override
  public String toString() {
    return "regression";
  }
}
