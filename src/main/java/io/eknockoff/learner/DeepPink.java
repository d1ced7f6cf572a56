package io.eknockoff.learner;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deeplearning4j.nn.conf.distribution.ConstantDistribution;
import org.deeplearning4j.nn.conf.graph.ElementWiseVertex;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.misc.ElementWiseMultiplicationLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.learning.config.Adam;

/**
 * The paired-input network of Lu, Fan, Lv and Noble (2018). Each feature and its knockoff compete
 * for one input of a ReLU network, from equal starting weights, so that swapping them swaps their
 * importances.
 */
@Internal
public final class DeepPink {
  private static final int WIDEST = 64;
  private static final int EPOCHS = 60;
  private static final int STEPS_PER_EPOCH = 12;
  private static final double RATE = 0.005;
  private static final double START = 0.1;

  private DeepPink() {}

  /**
   * The squared weight of all paths from each column to the output.
   *
   * @param table the first members of the pairs, then the second, then the covariates
   */
  public static double[] importances(float[][] table, int covariates, Target target, Run run) {
    int pairs = (table.length - covariates) / 2;
    int p = pairs + covariates;
    float[][] first =
        IntStream.range(0, p)
            .mapToObj(j -> table[j < pairs ? j : j + pairs])
            .toArray(float[][]::new);
    ComputationGraph graph = graph(p, target, run);
    try (Scope scope = new Scope()) {
      Batches batches =
          Batches.of(
              Stream.concat(Stream.of(first), Arrays.stream(table, pairs, table.length))
                  .toArray(float[][]::new),
              target.standardised(),
              scope);
      SplittableRandom random = run.random("batches");
      for (int epoch = 0; epoch < EPOCHS; epoch++) {
        run.progress("Training", epoch, EPOCHS);
        batches.epoch(
            Indices.range(target.rows()),
            Math.max(10, Math.min(512, target.rows() / STEPS_PER_EPOCH)),
            random,
            batch -> {
              try (Scope step = new Scope()) {
                graph.fit(
                    new INDArray[] {
                      step.copy(Tensors.columns(batch.getFeatures(), 0, p)),
                      step.copy(Tensors.columns(batch.getFeatures(), p, 2L * p))
                    },
                    new INDArray[] {batch.getLabels()});
              }
            });
      }
      Dl4j.requireFinite(graph.params());
      double[][] paths =
          Dense.times(
              Dense.times(weights(graph, "hidden"), weights(graph, "deeper")),
              weights(graph, "out"));
      double[] shared = graph.getParam("scale_W").toDoubleVector();
      double[][] own = {
        graph.getParam("first_W").toDoubleVector(), graph.getParam("second_W").toDoubleVector()
      };
      scope.own(graph.params());
      return IntStream.range(0, table.length)
          .mapToDouble(
              j ->
                  j >= 2 * pairs
                      ? 0
                      : Math.pow(own[j / pairs][j % pairs] * shared[j % pairs], 2)
                          * Vectors.dot(paths[j % pairs], paths[j % pairs]))
          .toArray();
    }
  }

  private static double[][] weights(ComputationGraph graph, String layer) {
    return Tensors.doubles(graph.getLayer(layer).getParam("W"));
  }

  private static ComputationGraph graph(int p, Target target, Run run) {
    int width = Math.max(8, Math.min(WIDEST, p));
    double penalty = 0.05 * Math.sqrt(2 * Math.log(Math.max(2, p)) / target.rows());
    DoubleFunction<ElementWiseMultiplicationLayer> scaling =
        start ->
            new ElementWiseMultiplicationLayer.Builder()
                .nIn(p)
                .nOut(p)
                .activation(Activation.IDENTITY)
                .weightInit(new ConstantDistribution(start))
                .build();
    ComputationGraph graph =
        new ComputationGraph(
            Dl4j.builder(run)
                .updater(new Adam(RATE))
                .graphBuilder()
                .addInputs("a", "b")
                .addLayer("first", scaling.apply(START), "a")
                .addLayer("second", scaling.apply(START), "b")
                .addVertex(
                    "pair", new ElementWiseVertex(ElementWiseVertex.Op.Add), "first", "second")
                .addLayer("scale", scaling.apply(1), "pair")
                .addLayer(
                    "hidden",
                    new DenseLayer.Builder().nIn(p).nOut(width).l1(penalty).build(),
                    "scale")
                .addLayer(
                    "deeper",
                    new DenseLayer.Builder().nIn(width).nOut(width).l1(penalty).build(),
                    "hidden")
                .addLayer("out", Dl4j.output(target, width).build(), "deeper")
                .setOutputs("out")
                .build());
    graph.init();
    return graph;
  }
}
