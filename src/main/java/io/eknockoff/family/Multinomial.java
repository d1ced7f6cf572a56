package io.eknockoff.family;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.Arrays;
import java.util.List;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.lossfunctions.LossFunctions;
import org.nd4j.linalg.ops.transforms.Transforms;

/** One of K classes: P(class k) = exp(score k) / sum of exp(scores), under the log loss. */
@Internal
public class Multinomial implements Canonical {
  private static final long serialVersionUID = 1L;

  /** Added to a probability to keep its loss finite: a float's rounding. */
  public static final double LEAST_PROBABILITY = 1e-7;

  private final int classes;

  Multinomial(int classes) {
    this.classes = classes;
  }

  /** The family of so many classes. */
  public static Family of(int classes) {
    return classes == 2 ? new Binomial() : new Multinomial(classes);
  }

  @Override
  public int outputs() {
    return classes;
  }

  @Override
  public double[][] truth(double[] y) {
    return Matrices.of(classes, y.length, (k, i) -> y[i] == k ? 1 : 0);
  }

  @Override
  public int[] strata(double[] y) {
    return Arrays.stream(y).mapToInt(code -> (int) code).toArray();
  }

  /** The score that gives a chance. */
  double link(double mean) {
    return Math.log(mean);
  }

  @Override
  public double score(double mean) {
    return link(Math.max(LEAST_PROBABILITY, Math.min(1 - LEAST_PROBABILITY, mean)));
  }

  /** The logarithm of the sum of exp(score) over a row's classes. */
  double logSumExp(float[][] scores, int row) {
    double top = top(scores, row);
    double total = 0;
    for (float[] score : scores) {
      total += Math.exp(score[row] - top);
    }
    return top + Math.log(total);
  }

  private static double top(float[][] scores, int row) {
    float top = scores[0][row];
    for (float[] score : scores) {
      top = score[row] > top ? score[row] : top;
    }
    return top;
  }

  @Override
  public float[][] mean(float[][] scores) {
    float[][] means = new float[scores.length][scores[0].length];
    for (int i = 0; i < scores[0].length; i++) {
      double top = top(scores, i);
      double total = 0;
      for (int k = 0; k < scores.length; k++) {
        means[k][i] = (float) Math.exp(scores[k][i] - top);
        total += means[k][i];
      }
      for (float[] mean : means) {
        mean[i] = (float) (mean[i] / total);
      }
    }
    return means;
  }

  @Override
  public float variance(float mean) {
    return mean * (1 - mean);
  }

  @Override
  public double loss(float[][] scores, float[][] response, int row) {
    double loss = logSumExp(scores, row);
    for (int k = 0; k < scores.length; k++) {
      loss -= response[k][row] * scores[k][row];
    }
    return loss;
  }

  @Override
  public double lossPerChiSquared() {
    return 1 - 1.0 / classes; // K scores have K - 1 degrees of freedom
  }

  @Override
  public INDArray predictions(INDArray scores, Scope scope) {
    List<INDArray> parts = Tensors.split(scores, classes);
    INDArray top = scope.copy(parts.get(0));
    parts.forEach(part -> Tensors.maximum(top, part));
    INDArray total = scope.zeros(DataType.DOUBLE, top.size(0), top.size(1));
    parts.forEach(part -> total.addi(Transforms.exp(part.subi(top), false)));
    parts.forEach(part -> part.divi(total));
    return scores;
  }

  @Override
  public INDArray losses(INDArray predictions, INDArray truth) {
    List<INDArray> parts = Tensors.split(predictions, classes);
    INDArray own = Broadcasts.MULTIPLY.eachRow(parts.get(0), Tensors.rows(truth, 0, 1));
    for (int k = 1; k < classes; k++) {
      own.addi(Broadcasts.MULTIPLY.eachRow(parts.get(k), Tensors.rows(truth, k, k + 1L)));
    }
    return Transforms.log(own.addi(LEAST_PROBABILITY), false).negi();
  }

  @Override
  public OutputLayer.Builder outputLayer() {
    return new OutputLayer.Builder(LossFunctions.LossFunction.MCXENT)
        .activation(Activation.SOFTMAX);
  }

  @Override
  public String toString() {
    return "classification";
  }
}
