package io.eknockoff.importance;

import io.eknockoff.data.Target;
import io.eknockoff.family.Scored;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.InputException;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** Turns a block's replaced predictions into tallies. */
final class Reduction {
  private static final double ROUNDING = 1e-6; // of a loss that comes from float scores

  /** The predictions under one draw. */
  interface Replaced {
    INDArray under(int draw, Scope scope);
  }

  private final Predictor.Block model;
  private final BatchLoss loss;
  private final INDArray truth;
  private final INDArray base;
  private final INDArray reference;
  private final Target target;
  private final int outputs;
  private final Optional<INDArray> weights;
  // A row for each cluster, with 1 in the columns of its rows.
  private final Optional<INDArray> members;

  Reduction(Predictor.Block model, BatchLoss loss, Target target, Scope scope) {
    this.model = model;
    this.loss = loss;
    this.target = target;
    outputs = target.family().outputs();
    truth = scope.of(target.family().observed(target.values()));
    RowDesign design = target.design();
    weights =
        Optional.of(design)
            .filter(RowDesign::isWeighted)
            .map(own -> scope.of(Vectors.doubles(own.sampling())));
    members =
        design
            .dependence()
            .units()
            .map(
                all ->
                    scope.of(
                        Matrices.of(
                            all.count(), target.rows(), (g, i) -> all.codes()[i] == g ? 1 : 0)));
    reference = comparable(scope.copy(model.predictions()));
    base = loss.of(scope.copy(model.predictions()), truth, scope);
  }

  long independent() {
    return members.map(all -> all.size(0)).orElse(truth.size(1));
  }

  /** Multiplies by the rows' weights, in place. */
  private INDArray weighted(INDArray losses) {
    return weights.map(row -> Broadcasts.MULTIPLY.eachRow(losses, row)).orElse(losses);
  }

  double baseLoss() {
    try (Scope scope = new Scope()) {
      return finite(Tensors.rowSums(weighted(scope.copy(base))))[0];
    }
  }

  double lossOf(double[] constant, Scope scope) {
    if (target.family() instanceof Scored family) {
      return Vectors.dot(family.constantLosses(), Vectors.doubles(target.weights()));
    }
    INDArray same = scope.zeros(DataType.DOUBLE, constant.length, truth.size(1));
    Broadcasts.ADD.eachColumn(same, scope.column(constant));
    return Tensors.rowSums(weighted(loss.of(same, truth, scope)))[0];
  }

  /** The tallies; each replacement's mean prediction over the draws is passed on, by its place. */
  List<Tally> tally(int count, int draws, Replaced replaced, BiConsumer<Integer, double[][]> sink) {

    try (Scope scope = new Scope()) {
      INDArray sum = scope.zeros(DataType.DOUBLE, (long) outputs * count, truth.size(1));
      List<Tally> tallies =
          tally(
              count,
              draws,
              (draw, step) -> {
                INDArray predictions = replaced.under(draw, step);
                sum.addi(predictions);
                return predictions;
              });
      double[][] means = Tensors.doubles(sum.divi(draws));
      for (int u = 0; u < count; u++) {
        sink.accept(
            u,
            IntStream.iterate(u, r -> r + count)
                .limit(outputs)
                .mapToObj(r -> means[r])
                .toArray(double[][]::new));
      }
      return tallies;
    }
  }

  List<Tally> tally(int count, int draws, Replaced replaced) {
    try (Scope scope = new Scope()) {
      INDArray mean = scope.zeros(DataType.DOUBLE, count, truth.size(1));
      double[] squaresOfDraws = new double[count];
      for (int draw = 0; draw < draws; draw++) {
        try (Scope step = new Scope()) {
          INDArray increase = weighted(increase(replaced.under(draw, step), count, step));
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
      Optional<INDArray> totals = members.map(all -> scope.inner(mean, all));
      double[] squares = Tensors.rowSums(mean.muli(mean));
      double[] joined = totals.map(all -> Tensors.rowSums(all.muli(all))).orElse(squares);
      List<Tally> tallies = new ArrayList<>();
      for (int u = 0; u < count; u++) {
        long wins = Math.round((untied[u] + margin[u]) / 2);
        double spread = Math.max(0, squaresOfDraws[u] - squares[u]);
        tallies.add(new Tally(wins, Math.round(untied[u]) - wins, sums[u], joined[u], spread));
      }
      return tallies;
    }
  }

  /** The increase in loss, exactly 0 where only rounding moved the prediction or the loss. */
  private INDArray increase(INDArray predictions, int count, Scope scope) {
    INDArray moved = distance(predictions, 0, count, scope);
    for (int k = 1; k < outputs; k++) {
      moved.addi(distance(predictions, k, count, scope));
    }
    Tensors.step(moved, model.noise());
    INDArray increase = loss.of(predictions, truth, scope);
    INDArray floor =
        Transforms.abs(Broadcasts.ADD.eachRow(scope.copy(increase), base), false).muli(ROUNDING);
    Broadcasts.SUBTRACT.eachRow(increase, base);
    INDArray clear = Tensors.step(Transforms.abs(scope.copy(increase), false).subi(floor), 0);
    return increase.muli(moved).muli(clear);
  }

  private INDArray distance(INDArray predictions, long output, int count, Scope scope) {
    INDArray copy = scope.copy(Tensors.rows(predictions, output * count, (output + 1) * count));
    return Transforms.abs(
        Broadcasts.SUBTRACT.eachRow(comparable(copy), Tensors.rows(reference, output, output + 1)),
        false);
  }

  /** Takes probabilities' roots, in place, since the log loss feels a change in a tiny one. */
  private INDArray comparable(INDArray predictions) {
    return outputs == 1 ? predictions : Transforms.sqrt(Transforms.abs(predictions, false), false);
  }

  private static double[] finite(double[] sums) {
    if (!Arrays.stream(sums).allMatch(Double::isFinite)) {
      throw new InputException("The model or the loss gave a value that is not a finite number.");
    }
    return sums;
  }
}
