package io.eknockoff.learner.network;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Split;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.Network;
import io.eknockoff.learner.predictor.DensePredictor;
import io.eknockoff.learner.predictor.DenseTail;
import io.eknockoff.learner.predictor.FirstLayer;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Transfers;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.ops.transforms.Transforms;

/** Trains one of {@link Network}'s two kinds on some columns. */
@Internal
public final class NetworkTraining {
  private static final double RATE = 0.01; // ten times Adam's usual, for far fewer epochs
  private static final double VALIDATION = 0.15; // of the rows, to stop early on
  private static final int MOST_VALIDATION_ROWS = 5000; // more would not move the best epoch
  private static final int RAMP = 40; // epochs of rising penalty, to find curves before inputs drop
  private static final int PATIENCE = 20; // epochs without a better validation loss
  private static final int PAPER_BATCH = 100; // as in the paper
  private static final int STEPS = 12; // an epoch's, so that the epochs mean the same at any size
  private static final int SMALL_BATCH = 128; // a smaller step costs the same
  private static final int LARGE_BATCH = 2048; // above it a gradient gets no better
  private static final double TINY = 1e-12; // keeps a zero row's factor finite

  /** An input whose weights are this long feels half the penalty, and a strong one next to none. */
  private static final double HALVING_NORM = 0.4;

  private final Dataset train;
  private final int[] columns;
  private final Run run;
  private final Scope scope;
  private final Batches batches;

  public NetworkTraining(Dataset train, int[] columns, Scope scope, Run run) {
    this.scope = scope;
    this.train = train;
    this.columns = columns;
    this.run = run;
    batches =
        Batches.of(train.features().store().columns(columns), train.target().standardised(), scope);
  }

  private MultiLayerNetwork start(
      NeuralNetConfiguration.Builder builder, List<Integer> widths, double lasso, double decay) {
    NeuralNetConfiguration.ListBuilder list = builder.list();
    for (int l = 0; l < widths.size(); l++) {
      int inputs = l == 0 ? columns.length : widths.get(l - 1);
      DenseLayer.Builder layer = new DenseLayer.Builder().nIn(inputs).nOut(widths.get(l));
      list.layer(layer.l1(lasso).weightDecay(l == 0 ? 0 : decay).build());
    }
    list.layer(
        Dl4j.output(train.target(), widths.get(widths.size() - 1)).weightDecay(decay).build());
    return Dl4j.start(list.build());
  }

  /** One step of training on some rows. */
  private Consumer<int[]> steps(MultiLayerNetwork network) {
    if (!Backend.takesShortcuts()) {
      return batches.feeding(network::fit);
    }
    Backprop loop = new Backprop(List.of(network.getLayers()), scope);
    float[][] x = train.features().store().columns(columns);
    return rows -> {
      Transfers.Window inputs = loop.inputs(rows.length);
      for (int j = 0; j < x.length; j++) {
        inputs.put(j * rows.length, Indices.take(x[j], rows));
      }
      try (Scope step = new Scope()) {
        loop.gradient(step.pull(batches.labels(), rows));
      }
      loop.update(rows.length);
    };
  }

  /** The paper's recipe. */
  public Predictor plain(List<Integer> widths, int epochs, double penalty) {
    MultiLayerNetwork network =
        start(Dl4j.builder(run).updater(new Adam(0.001, 0.9, 0.99, 1e-7)), widths, penalty, 0);
    Consumer<int[]> step = steps(network);
    SplittableRandom random = run.random("batches");
    for (int epoch = 0; epoch < epochs; epoch++) {
      run.progress("Training", epoch, epochs);
      Batches.epoch(Indices.range(train.rows()), PAPER_BATCH, random, step);
    }
    return finish(network);
  }

  /** Proximal steps on each input's weights, and the weights of the best epoch. */
  public Predictor sparse(List<Integer> widths, int epochs, double penalty) {
    MultiLayerNetwork network = start(Dl4j.builder(run).updater(new Adam(RATE)), widths, 0, 1);
    double held = Math.min(VALIDATION, (double) MOST_VALIDATION_ROWS / train.rows());
    Split split = Split.of(train.target(), 1 - held, run.child("validation", 0));
    DataSet validation = batches.take(split.test(), scope);
    int rows = split.train().length;
    int size =
        Math.max(Math.min(SMALL_BATCH, 2 * rows / STEPS + 1), Math.min(LARGE_BATCH, rows / STEPS));
    // Adam moves a useless input's weights by about sqrt(size / rows) of its rate.
    double shrink = 2 * penalty * RATE * Math.sqrt(widths.get(0) * (double) size / rows);
    Consumer<int[]> step = steps(network);
    DoubleConsumer shrinking = shrinking(network.getLayer(0).getParam("W"));
    INDArray best = scope.copy(network.params().reshape('c', 1, network.numParams()));
    SplittableRandom random = run.random("batches");
    int ramp = Math.min(RAMP, (epochs + 1) / 2);
    double least = Double.POSITIVE_INFINITY;
    int since = 0;
    for (int epoch = 1; epoch <= epochs && since < PATIENCE; epoch++) {
      run.progress("Training", epoch, epochs);
      double now = shrink * Math.min(1, (double) epoch / ramp);
      Batches.epoch(
          split.train(),
          size,
          random,
          batch -> {
            step.accept(batch);
            shrinking.accept(now);
          });
      if (epoch >= ramp) {
        double loss = network.score(validation, false) - network.calcRegularizationScore(true);
        since = loss < least ? 0 : since + 1;
        least = Math.min(least, loss);
        if (since == 0) {
          best.assign(network.params());
        }
      }
    }
    network.params().assign(best.reshape('c', network.params().shape()));
    return finish(network);
  }

  private float[] penalised() {
    int[] covariates = train.features().adjustedColumns();
    return Vectors.floats(
        Arrays.stream(columns)
            .mapToDouble(j -> ArrayUtils.contains(covariates, j) ? 0 : 1)
            .toArray());
  }

  /** Shortens each input's weights by {@code by / (1 + (norm / HALVING_NORM)^2)}, or to zero. */
  private DoubleConsumer shrinking(INDArray weights) {
    float[] penalised = penalised();
    if (!Backend.takesShortcuts()) {
      INDArray column = scope.column(penalised);
      return by -> shrink(weights, by, column);
    }
    Transfers.Window cells = new Transfers.Window(weights);
    float[][] units = new float[(int) weights.size(1)][penalised.length];
    return by -> {
      float[] factors = new float[penalised.length];
      for (int u = 0; u < units.length; u++) {
        cells.get(u * factors.length, units[u]);
        Vectors.axpy(1, Vectors.times(units[u], units[u]), factors);
      }
      for (int j = 0; j < factors.length; j++) {
        double damped = 1 + factors[j] / (HALVING_NORM * HALVING_NORM);
        factors[j] =
            (float) Math.max(0, 1 - penalised[j] * by / (damped * Math.sqrt(factors[j]) + TINY));
      }
      for (int u = 0; u < units.length; u++) {
        cells.put(u * factors.length, Vectors.times(units[u], factors));
      }
    };
  }

  private static void shrink(INDArray weights, double by, INDArray penalised) {
    try (Scope step = new Scope()) {
      INDArray norms = step.own(weights.norm2(true, 1));
      INDArray damped =
          step.copy(norms).muli(norms).muli(1 / (HALVING_NORM * HALVING_NORM)).addi(1);
      INDArray factors = damped.muli(norms).addi(TINY).rdivi(by).muli(penalised).rsubi(1);
      Broadcasts.MULTIPLY.eachColumn(weights, Transforms.relu(factors, false));
    }
  }

  private Predictor finish(MultiLayerNetwork network) {
    Dl4j.requireFinite(network.params());
    List<float[][]> weights =
        Stream.of(network.getLayers()).map(layer -> Tensors.floats(layer.getParam("W"))).toList();
    List<float[]> biases =
        Stream.of(network.getLayers())
            .map(layer -> Vectors.floats(Tensors.entries(layer.getParam("b"))))
            .toList();
    Dl4j.release(network, scope);
    return new DensePredictor(
        FirstLayer.of(columns, weights.get(0), biases.get(0)),
        new DenseTail(
            DenseTail.Curve.RELU,
            weights.stream().skip(1).toList(),
            biases.stream().skip(1).toList()),
        Output.of(train.target()));
  }
}
