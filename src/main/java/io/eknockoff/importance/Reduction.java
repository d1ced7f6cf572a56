package io.eknockoff.importance;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.InputException;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** Turns a block's replaced predictions into tallies. */
final class Reduction {
  /** A change in loss below this share of the two losses is rounding. */
  private static final double ROUNDING = 1e-6;

  /** The predictions under one draw. */
  interface Replaced {
    INDArray under(int draw, Scope scope);
  }

  private final Predictor.Block model;
  private final Loss loss;
  private final INDArray truth;
  private final INDArray base;
  private final INDArray reference;

  Reduction(Predictor.Block model, Loss loss, Target target, Scope scope) {
    this.model = model;
    this.loss = loss;
    truth = scope.of(target.truth());
    reference = comparable(scope.copy(model.predictions()));
    base = losses(scope.copy(model.predictions()), scope);
  }

  double baseLoss() {
    return finite(Tensors.rowSums(base))[0];
  }

  double lossOf(double[] constant, Scope scope) {
    double[][] predictions = new double[constant.length][(int) truth.size(1)];
    for (int k = 0; k < constant.length; k++) {
      Arrays.fill(predictions[k], constant[k]);
    }
    return Tensors.rowSums(losses(scope.of(predictions), scope))[0];
  }

  List<Tally> tally(int count, int draws, Replaced replaced) {
    try (Scope scope = new Scope()) {
      INDArray mean = scope.zeros(DataType.DOUBLE, count, truth.size(1));
      double[] squaresOfDraws = new double[count];
      for (int draw = 0; draw < draws; draw++) {
        try (Scope step = new Scope()) {
          INDArray increase = increase(replaced.under(draw, step), count, step);
          mean.addi(increase);
          if (draws > 1) {
            Vectors.axpy(1.0 / draws, Tensors.rowSums(increase.muli(increase)), squaresOfDraws);
          }
        }
      }
      double[] sums = finite(Tensors.rowSums(mean.divi(draws)));
      INDArray signs = Transforms.sign(scope.copy(mean), false);
      double[] margin = Tensors.rowSums(signs);
      double[] untied = Tensors.rowSums(signs.muli(signs));
      double[] squares = Tensors.rowSums(mean.muli(mean));
      return IntStream.range(0, count)
          .mapToObj(
              u ->
                  new Tally(
                      Math.round((untied[u] + margin[u]) / 2),
                      Math.round((untied[u] - margin[u]) / 2),
                      sums[u],
                      squares[u],
                      Math.max(0, squaresOfDraws[u] - squares[u])))
          .toList();
    }
  }

  /** The increase in loss, exactly 0 where only rounding moved the prediction or the loss. */
  private INDArray increase(INDArray predictions, int count, Scope scope) {
    INDArray moved = distance(predictions, 0, count, scope);
    for (int k = 1; k < truth.size(0); k++) {
      moved.addi(distance(predictions, k, count, scope));
    }
    Tensors.step(moved, model.noise());
    INDArray increase = losses(predictions, scope);
    INDArray floor = Transforms.abs(scope.copy(increase).addiRowVector(base), false).muli(ROUNDING);
    increase.subiRowVector(base);
    INDArray clear = Tensors.step(Transforms.abs(scope.copy(increase), false).subi(floor), 0);
    return increase.muli(moved).muli(clear);
  }

  private INDArray distance(INDArray predictions, long output, int count, Scope scope) {
    INDArray copy = scope.copy(Tensors.rows(predictions, output * count, (output + 1) * count));
    return Transforms.abs(
        comparable(copy).subiRowVector(Tensors.rows(reference, output, output + 1)), false);
  }

  /**
   * Probabilities are compared by their roots, since log loss feels a change in a tiny one. In
   * place.
   */
  private INDArray comparable(INDArray predictions) {
    return truth.size(0) == 1
        ? predictions
        : Transforms.sqrt(Transforms.abs(predictions, false), false);
  }

  private INDArray losses(INDArray predictions, Scope scope) {
    if (loss instanceof StandardLoss standard) {
      return standard.inPlace(predictions, truth);
    }
    long outputs = truth.size(0);
    long count = predictions.size(0) / outputs;
    long examples = count * truth.size(1);
    INDArray tiled = scope.zeros(DataType.DOUBLE, predictions.size(0), predictions.size(1));
    for (long k = 0; k < outputs; k++) {
      Tensors.rows(tiled, k * count, (k + 1) * count).addiRowVector(Tensors.rows(truth, k, k + 1));
    }
    INDArray given;
    // The caller's code need not be safe on two threads.
    synchronized (this) {
      given =
          loss.of(
              predictions.reshape('c', outputs, examples).transpose(),
              tiled.reshape('c', outputs, examples).transpose());
    }
    if (given.length() != examples) {
      throw new InputException(
          "The loss gave %d values for %d rows; it must give one for each row.",
          given.length(), examples);
    }
    return scope.copy(given.reshape('c', count, truth.size(1)), DataType.DOUBLE);
  }

  private static double[] finite(double[] sums) {
    if (!Arrays.stream(sums).allMatch(Double::isFinite)) {
      throw new InputException("The model or the loss gave a value that is not a finite number.");
    }
    return sums;
  }
}
