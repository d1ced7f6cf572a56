package io.eknockoff.learner.network;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.predictor.DensePredictor;
import io.eknockoff.learner.predictor.FirstLayer;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.learner.predictor.Tail;
import io.eknockoff.learner.predictor.WholeInputs;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.api.Model;
import org.deeplearning4j.nn.api.NeuralNetwork;
import org.deeplearning4j.nn.api.layers.IOutputLayer;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.FeedForwardLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.graph.vertex.GraphVertex;
import org.deeplearning4j.nn.graph.vertex.impl.LayerVertex;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.dataset.api.preprocessor.DataNormalization;

/** A caller's DL4J network or graph, with the scaling that it was trained under. */
@Internal
public final class Dl4jNetwork implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final double ROUNDING = 1e-5; // of floats that are summed in another order
  private static final int PROBED_ROWS = 32; // enough to show a layer that is not as it seems

  @SuppressWarnings("serial") // both kinds of network are serialisable
  private final Model model;

  private final Scaling scaling;

  private Dl4jNetwork(Model model, Scaling scaling) {
    if (model instanceof ComputationGraph graph
        && (graph.getNumInputArrays() != 1 || graph.getNumOutputArrays() != 1)) {
      throw new InputException(
          "The graph has %d inputs and %d outputs, but one of each is needed; wrap it with OwnModel.",
          graph.getNumInputArrays(), graph.getNumOutputArrays());
    }
    this.model = model;
    this.scaling = scaling;
  }

  /** A network as its owner trained it. */
  public static Dl4jNetwork trained(Model model, @Nullable DataNormalization normalizer) {
    return new Dl4jNetwork(model, new Scaling.Callers(normalizer));
  }

  /** Whether it comes with this normalizer, or an equal one. */
  public boolean normalisesBy(Object normalizer) {
    return scaling instanceof Scaling.Callers own && normalizer.equals(own.normalizer());
  }

  /**
   * The layers in order; none for a graph that is not a plain chain, or where a preprocessor stands
   * between them.
   */
  private List<Layer> chain() {
    if (model instanceof MultiLayerNetwork network) {
      return network.getLayerWiseConfigurations().getInputPreProcessors().isEmpty()
          ? List.of(network.getLayers())
          : List.of();
    }
    ComputationGraph own = (ComputationGraph) model;
    List<GraphVertex> vertices =
        Arrays.stream(own.topologicalSortOrder())
            .skip(1)
            .mapToObj(v -> own.getVertices()[v])
            .toList();
    return vertices.stream()
            .allMatch(
                vertex ->
                    vertex instanceof LayerVertex one
                        && one.getLayerPreProcessor() == null
                        && one.getNumInputArrays() == 1)
        ? vertices.stream().map(vertex -> vertex.getLayer()).toList()
        : List.of();
  }

  private void checkShape(Dataset data) {
    if (model.params() == null || model.params().length() == 0) {
      throw new InputException("The network has no weights; initialise it and train it first.");
    }
    List<Layer> layers = chain();
    int width = data.features().columns().size();
    if (!layers.isEmpty()
        && layers.get(0).conf().getLayer() instanceof FeedForwardLayer first
        && (first instanceof DenseLayer || first instanceof OutputLayer)
        && first.getNIn() > 0
        && first.getNIn() != width) {
      throw new InputException(
          "The network takes %d inputs, but the features have %d columns.", first.getNIn(), width);
    }
  }

  /** Trains a new network on standardised inputs. */
  public static Dl4jNetwork train(Model model, Dataset train, int epochs, int batchSize, Run run) {
    List<Column> columns = train.features().columns();
    Dl4jNetwork fresh = new Dl4jNetwork(model, new Scaling.Own(columns, 0, 1));
    fresh.checkShape(train);
    Layer last =
        model instanceof ComputationGraph graph
            ? graph.getOutputLayer(0)
            : ((MultiLayerNetwork) model).getLayer(((MultiLayerNetwork) model).getnLayers() - 1);
    if (!(last instanceof IOutputLayer)) {
      throw new InputException(
          "The network has no loss to be trained by; end it in an OutputLayer or a LossLayer.");
    }
    Labels labels;
    try (Scope scope = new Scope()) {
      INDArray probe = fresh.forward(scope.zeros(DataType.DOUBLE, 1, columns.size()));
      labels = Labels.of(train.target(), last.conf().getLayer(), probe.length());
      Batches batches = Batches.of(train.features().store().columns(), labels.values(), scope);
      SplittableRandom random = run.random("batches");
      for (int epoch = 0; epoch < epochs; epoch++) {
        run.progress("Training", epoch, epochs);
        Batches.epoch(Indices.range(train.rows()), batchSize, random, batches.feeding(fresh::step));
      }
      model.clear();
    }
    Dl4j.requireFinite(model.params());
    return new Dl4jNetwork(model, new Scaling.Own(columns, labels.mean(), labels.scale()));
  }

  private void step(DataSet batch) {
    try {
      ((NeuralNetwork) model).fit(batch);
    } catch (RuntimeException e) {
      throw InputException.causedBy(e, "DL4J cannot train this network on a table");
    }
  }

  private static long outputsOf(Layer layer) {
    return layer.conf().getLayer() instanceof FeedForwardLayer dense ? dense.getNOut() : 0;
  }

  /** Predictions in the user's units from inputs in the user's units, which may be overwritten. */
  private INDArray output(INDArray inputs) {
    // A network keeps its activations in its fields.
    synchronized (model) {
      return scaling.outputs(forward(scaling.inputs(inputs)));
    }
  }

  private INDArray forward(INDArray inputs) {
    INDArray given = inputs.castTo(model.params().dataType());
    try {
      return model instanceof ComputationGraph graph
          ? graph.outputSingle(false, given)
          : ((MultiLayerNetwork) model).output(given, false);
    } catch (RuntimeException e) {
      throw InputException.causedBy(
          e,
          "The network cannot take a table of %d columns; if it needs sequences or images, reshape the rows in an OwnModel",
          inputs.size(1));
    }
  }

  /** The rank-one path, if the first layer is dense and it matches the network on some rows. */
  public Predictor predictor(Dataset data) {
    checkShape(data);
    Predictor whole =
        new WholeInputs(
            (UnaryOperator<INDArray> & Serializable) this::output,
            data.features().columns(),
            data.target().family().outputs());
    List<Layer> layers = chain();
    if (layers.size() < 2
        || !(layers.get(0).conf().getLayer() instanceof DenseLayer dense)
        || dense.hasLayerNorm()) {
      return whole;
    }
    Rows probe = Rows.of(data, Indices.range(Math.min(PROBED_ROWS, data.rows())));
    try (Scope scope = new Scope()) {
      INDArray expected = whole.prepare(probe, scope).predictions();
      double size = Tensors.largest(expected);
      double spread = data.target().scaling().scale();
      Predictor fast =
          new DensePredictor(
              firstLayer(layers.get(0), data.features().columns(), scope),
              new Rest(this, data.target().family().outputs()),
              Output.unchanged(scaling.scalesOutputs() ? spread : size));
      double gap = Tensors.distance(fast.prepare(probe, scope).predictions(), expected);
      return gap <= ROUNDING * (10 * spread + size) ? fast : whole;
    }
  }

  /** The first layer on the standardised columns, taking the normalizer to be affine. */
  private FirstLayer firstLayer(Layer layer, List<Column> columns, Scope scope) {
    double[] low = columns.stream().mapToDouble(Column::mean).toArray();
    double[] high = columns.stream().mapToDouble(one -> one.mean() + one.scale()).toArray();
    double[][] ends = Tensors.doubles(scaling.inputs(scope.of(low, high)));
    double[][] weights = Tensors.doubles(layer.getParam("W"));
    double[] bias =
        layer.paramTable().containsKey("b")
            ? Tensors.entries(layer.getParam("b"))
            : new double[weights[0].length];
    float[][] scaled = new float[weights.length][];
    for (int j = 0; j < weights.length; j++) {
      Vectors.axpy(ends[0][j], weights[j], bias);
      scaled[j] = Vectors.scale(Vectors.floats(weights[j]), (float) (ends[1][j] - ends[0][j]));
    }
    return FirstLayer.of(Indices.range(weights.length), scaled, Vectors.floats(bias));
  }

  /** Everything after the first layer's sums, run by DL4J itself. */
  private record Rest(Dl4jNetwork owner, int outputs) implements Tail {
    @Override
    public INDArray scores(INDArray sums, int[] alive, Scope scope) {
      synchronized (owner.model) {
        List<Layer> layers = owner.chain();
        DataType type = owner.model.params().dataType();
        INDArray values =
            ((DenseLayer) layers.get(0).conf().getLayer())
                .getActivationFn()
                .getActivation(type == DataType.FLOAT ? sums : scope.copy(sums, type), false);
        List<INDArray> made = new ArrayList<>();
        for (Layer layer : layers.subList(1, layers.size())) {
          INDArray next = layer.activate(values, false, LayerWorkspaceMgr.noWorkspaces());
          layer.clear();
          if (!Tensors.shareMemory(next, values)) {
            made.add(next);
          }
          values = next;
        }
        made.forEach(scope::own);
        INDArray answer = scope.copy(owner.scaling.outputs(values).transpose(), DataType.DOUBLE);
        return scope.copy(WholeInputs.completed(answer, outputs, scope).transpose());
      }
    }

    @Override
    public long width() {
      return owner.chain().stream().mapToLong(Dl4jNetwork::outputsOf).sum();
    }
  }
}
