package io.eknockoff.method.deeppink;

import io.eknockoff.data.Target;
import io.eknockoff.knockoff.AugmentedDesign;
import io.eknockoff.learner.network.Batches;
import io.eknockoff.learner.network.Dl4j;
import io.eknockoff.method.ModelX;
import io.eknockoff.method.Preset;
import io.eknockoff.method.Settings;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.deeplearning4j.nn.conf.distribution.ConstantDistribution;
import org.deeplearning4j.nn.conf.graph.ElementWiseVertex;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.misc.ElementWiseMultiplicationLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.learning.regularization.L1Regularization;
import org.nd4j.linalg.schedule.FixedSchedule;
import org.nd4j.linalg.schedule.ISchedule;
import org.nd4j.linalg.schedule.RampSchedule;

/**
 * Method {@code deeppink} (Lu, Fan, Lv and Noble, 2018). Each feature and its knockoff compete for
 * one input of a ReLU network, from equal starting weights. W is the squared weight of all paths
 * from the feature to the output, less the knockoff's.
 *
 * <p>Guarantee: that of model-X knockoffs, since swapping a pair swaps its importances. Cost: the
 * knockoffs', and 60 passes of 64 n p operations, or 500 of 2 n p^2 with the paper's network.
 */
@Internal
public final class DeepPink extends ModelX {
  private static final int NARROWEST = 8;
  private static final int WIDEST = 64;
  private static final int STEPS_PER_EPOCH = 12;
  private static final int SMALLEST_BATCH = 10;
  private static final int LARGEST_BATCH = 512;
  private static final int COPIES = 6; // of each weight: its gradient, Adam's state, the penalty's
  private static final double START = 0.1; // of both weights of a pair; they must only be equal
  private static final double PENALTY = 0.05; // times sqrt(2 log p / n), the order in the paper
  // The share of the training over which the penalty rises from zero. At its full size from the
  // start it can empty a wide network that has learned nothing yet, and an empty one stays so.
  private static final double RISE = 0.1;

  private final Preset preset;

  private record Recipe(int width, int epochs, int batch, double rate) {}

  /** Reads the options. */
  public DeepPink(Settings settings) {
    super(settings);
    preset = settings.get(Settings.PRESET).orElse(Preset.DEFAULT);
  }

  @Override
  public List<Settings.Key<?>> options() {
    return Stream.concat(super.options().stream(), Stream.of(Settings.PRESET)).toList();
  }

  @Override
  protected AugmentedDesign.Importance importance(Target target, Run run) {
    return (x, free) -> importances(x.columns(), free.length, target, run);
  }

  /**
   * The default is narrower and shorter than the paper's, for speed; its rate is raised to match.
   */
  private Recipe recipe(int p, int rows) {
    int batch = Math.max(SMALLEST_BATCH, Math.min(LARGEST_BATCH, rows / STEPS_PER_EPOCH));
    return preset == Preset.PAPER
        ? new Recipe(p, 500, 100, 0.001)
        : new Recipe(Math.max(NARROWEST, Math.min(WIDEST, p)), 60, batch, 0.005);
  }

  /**
   * The squared weight of all paths from each column to the output.
   *
   * @param table the first members of the pairs, then the second, then the covariates
   */
  private double[] importances(float[][] table, int covariates, Target target, Run run) {
    int pairs = (table.length - covariates) / 2;
    int p = pairs + covariates;
    float[][] first = Matrices.stack(p, j -> table[j < pairs ? j : j + pairs]);
    float[][] inputs = ArrayUtils.addAll(first, Arrays.copyOfRange(table, pairs, table.length));
    Recipe recipe = recipe(p, target.rows());
    double weights = ((double) p + recipe.width) * recipe.width;
    run.requireMemory(
        Float.BYTES * COPIES * weights,
        Text.format("A network of %,.0f weights", weights),
        "use the default preset");
    ComputationGraph graph = graph(p, recipe, target, run);
    Consumer<DataSet> fit =
        batch -> {
          try (Scope step = new Scope()) {
            INDArray a = step.copy(Tensors.columns(batch.getFeatures(), 0, p));
            INDArray b = step.copy(Tensors.columns(batch.getFeatures(), p, 2L * p));
            graph.fit(new INDArray[] {a, b}, new INDArray[] {batch.getLabels()});
          }
        };
    try (Scope scope = new Scope()) {
      scope.own(graph.params());
      Consumer<int[]> step =
          Backend.takesShortcuts()
              ? new PairedSteps(
                  graph, inputs, scope.copy(scope.of(target.standardised()).transpose()), scope)
              : Batches.of(inputs, target.standardised(), scope).feeding(fit);
      SplittableRandom random = run.random("batches");
      for (int epoch = 0; epoch < recipe.epochs; epoch++) {
        run.progress("Training", epoch, recipe.epochs);
        Batches.epoch(Indices.range(target.rows()), recipe.batch, random, step);
      }
      Dl4j.requireFinite(graph.params());
      INDArray later = scope.times(weights(graph, "deeper"), weights(graph, "out"));
      double[][] paths = Tensors.doubles(scope.times(weights(graph, "hidden"), later));
      double[] shared = Tensors.entries(graph.getParam("scale_W"));
      double[][] own = {
        Tensors.entries(graph.getParam("first_W")), Tensors.entries(graph.getParam("second_W"))
      };
      double[] sizes = new double[table.length];
      for (int j = 0; j < 2 * pairs; j++) {
        double[] path = paths[j % pairs];
        sizes[j] =
            Math.pow(own[j / pairs][j % pairs] * shared[j % pairs], 2) * Vectors.dot(path, path);
      }
      return sizes;
    }
  }

  private static INDArray weights(ComputationGraph graph, String layer) {
    return graph.getLayer(layer).getParam("W");
  }

  private static ComputationGraph graph(int p, Recipe recipe, Target target, Run run) {
    int width = recipe.width;
    double penalty = PENALTY * Math.sqrt(2 * Math.log(Math.max(2, p)) / target.rows());
    double steps = recipe.epochs * Math.ceil((double) target.rows() / recipe.batch);
    ISchedule rising = new RampSchedule(new FixedSchedule(penalty), (int) Math.ceil(RISE * steps));
    DoubleFunction<ElementWiseMultiplicationLayer> scaling =
        start ->
            new ElementWiseMultiplicationLayer.Builder()
                .nIn(p)
                .nOut(p)
                .activation(Activation.IDENTITY)
                .weightInit(new ConstantDistribution(start))
                .build();
    IntFunction<DenseLayer> dense =
        in -> {
          DenseLayer layer = new DenseLayer.Builder().nIn(in).nOut(width).build();
          layer.setRegularization(new ArrayList<>(List.of(new L1Regularization(rising))));
          return layer;
        };
    ComputationGraph graph =
        new ComputationGraph(
            Dl4j.builder(run)
                .updater(new Adam(recipe.rate))
                .graphBuilder()
                .addInputs("a", "b")
                .addLayer("first", scaling.apply(START), "a")
                .addLayer("second", scaling.apply(START), "b")
                .addVertex(
                    "pair", new ElementWiseVertex(ElementWiseVertex.Op.Add), "first", "second")
                .addLayer("scale", scaling.apply(1), "pair")
                .addLayer("hidden", dense.apply(p), "scale")
                .addLayer("deeper", dense.apply(width), "hidden")
                .addLayer("out", Dl4j.output(target, width).build(), "deeper")
                .setOutputs("out")
                .build());
    graph.init();
    return graph;
  }
}
