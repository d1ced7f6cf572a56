package io.eknockoff.learner.network;

import com.google.gson.JsonParser;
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
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.zip.ZipFile;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.api.Model;
import org.deeplearning4j.nn.api.NeuralNetwork;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.FeedForwardLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.graph.vertex.GraphVertex;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.deeplearning4j.util.ModelSerializer;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.preprocessor.DataNormalization;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerStandardize;

/** A caller's DL4J network or graph, with its normalizer. */
@Internal
public record Dl4jNetwork(Model model, @Nullable DataNormalization normalizer)
    implements Serializable {
  private static final double ROUNDING = 1e-5; // of floats that are summed in another order
  private static final int PROBED_ROWS = 32; // enough to show a layer that is not as it seems

  public Dl4jNetwork {
    if (model instanceof ComputationGraph graph
        && (graph.getNumInputArrays() != 1 || graph.getNumOutputArrays() != 1)) {
      throw new InputException(
          "The graph has %d inputs and %d outputs, but one of each is needed; wrap it with OwnModel.",
          graph.getNumInputArrays(), graph.getNumOutputArrays());
    }
  }

  /** Reads what {@code ModelSerializer} saved. */
  public static Dl4jNetwork load(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new InputException("Cannot read the model '%s': there is no such file.", file);
    }
    try (ZipFile zip = new ZipFile(file.toFile());
        InputStream json =
            zip.getInputStream(Objects.requireNonNull(zip.getEntry("configuration.json")))) {
      if (zip.getEntry("preprocessor.bin") != null) {
        throw new InputException(
            "The model '%s' holds a serialised Java preprocessor, which is not loaded; save it with a normalizer instead.",
            file);
      }
      boolean isGraph =
          JsonParser.parseReader(new InputStreamReader(json, StandardCharsets.UTF_8))
              .getAsJsonObject()
              .has("vertices");
      Object normalizer =
          zip.getEntry("normalizer.bin") == null
              ? null
              : ModelSerializer.restoreNormalizerFromFile(file.toFile());
      return new Dl4jNetwork(
          isGraph
              ? ModelSerializer.restoreComputationGraph(file.toFile(), false)
              : ModelSerializer.restoreMultiLayerNetwork(file.toFile(), false),
          (DataNormalization) normalizer);
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new InputException(
          "'%s' is not a network that DL4J's ModelSerializer saved, with a single-input normalizer if any.",
          file);
    }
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
            .allMatch(vertex -> vertex.hasLayer() && vertex.getNumInputArrays() == 1)
        ? vertices.stream().map(vertex -> vertex.getLayer()).toList()
        : List.of();
  }

  private void checkShape(Dataset data) {
    List<Layer> layers = chain();
    int width = data.features().columns().size();
    if (!layers.isEmpty()
        && layers.get(0).conf().getLayer() instanceof FeedForwardLayer first
        && first.getNIn() > 0
        && first.getNIn() != width) {
      throw new InputException(
          "The network takes %d inputs, but the features have %d columns.", first.getNIn(), width);
    }
  }

  /** Trains this network, and returns it with the scaling that it was trained under. */
  public Dl4jNetwork train(Dataset train, int epochs, int batchSize, Run run) {
    checkShape(train);
    float[][] labels = train.target().standardised();
    Layer last =
        model instanceof ComputationGraph graph
            ? graph.getOutputLayer(0)
            : ((MultiLayerNetwork) model).getOutputLayer();
    long outputs = outputsOf(last) > 0 ? outputsOf(last) : labels.length;
    if (outputs != labels.length && (outputs != 1 || labels.length != 2)) {
      throw new InputException(
          "The network has %d outputs, but the target needs %d.", outputs, labels.length);
    }
    try (Scope scope = new Scope()) {
      float[][] wanted = Arrays.copyOfRange(labels, labels.length - (int) outputs, labels.length);
      Batches batches = Batches.of(train.features().store().columns(), wanted, scope);

      SplittableRandom random = run.random("batches");
      for (int epoch = 0; epoch < epochs; epoch++) {
        run.progress("Training", epoch, epochs);
        batches.epoch(Indices.range(train.rows()), batchSize, random, ((NeuralNetwork) model)::fit);
      }
      model.clear();
    }
    Dl4j.requireFinite(model.params());
    List<Column> columns = train.features().columns();
    List<Column> target = Collections.nCopies((int) outputs, train.target().scaling());
    return new Dl4jNetwork(
        model,
        new NormalizerStandardize(
            row(columns, Column::mean),
            row(columns, Column::scale),
            row(target, Column::mean),
            row(target, Column::scale)));
  }

  private static long outputsOf(Layer layer) {
    return layer.conf().getLayer() instanceof FeedForwardLayer dense ? dense.getNOut() : 0;
  }

  private static INDArray row(List<Column> columns, ToDoubleFunction<Column> value) {
    return new Scope().of(columns.stream().mapToDouble(value).toArray());
  }

  /** Predictions in the user's units from inputs in the user's units, which may be overwritten. */
  private INDArray output(INDArray inputs) {
    // A network keeps its activations in its fields.
    synchronized (model) {
      INDArray given = normalised(inputs).castTo(model.params().dataType());
      return reverted(
          model instanceof ComputationGraph graph
              ? graph.outputSingle(false, given)
              : ((MultiLayerNetwork) model).output(given, false));
    }
  }

  private INDArray normalised(INDArray inputs) {
    if (normalizer != null) {
      normalizer.transform(inputs);
    }
    return inputs;
  }

  private INDArray reverted(INDArray outputs) {
    if (normalizer == null || !normalizer.isFitLabel()) {
      return outputs;
    }
    INDArray precise = outputs.castTo(DataType.DOUBLE);
    normalizer.revertLabels(precise);
    return precise;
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
              Output.unchanged(normalizer != null && normalizer.isFitLabel() ? spread : size));
      double gap = Tensors.distance(fast.prepare(probe, scope).predictions(), expected);
      return gap <= ROUNDING * (10 * spread + size) ? fast : whole;
    }
  }

  /** The first layer on the standardised columns, taking the normalizer to be affine. */
  private FirstLayer firstLayer(Layer layer, List<Column> columns, Scope scope) {
    double[] low = columns.stream().mapToDouble(Column::mean).toArray();
    double[] high = columns.stream().mapToDouble(one -> one.mean() + one.scale()).toArray();
    double[][] ends = Tensors.doubles(normalised(scope.of(low, high)));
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
        INDArray answer = scope.copy(owner.reverted(values).transpose(), DataType.DOUBLE);
        return scope.copy(WholeInputs.completed(answer, outputs, scope).transpose());
      }
    }

    @Override
    public long width() {
      return owner.chain().stream().mapToLong(Dl4jNetwork::outputsOf).sum();
    }
  }
}
