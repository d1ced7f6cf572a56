package io.eknockoff.learner.network;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Transfers;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.conf.layers.BaseOutputLayer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The CPU's faster way to DL4J's {@code fit}, for our own dense ReLU layers and their output layer.
 * DL4J makes many small calls to the backend for a step, passes over all weights several times, and
 * multiplies each layer's inputs twice. Here only the products and the loss are such calls.
 */
@Internal
public final class Backprop {
  /** A layer's parameters as rows of its units, and their gradient. */
  private record Dense(
      INDArray weights, INDArray slope, Transfers.Window own, Transfers.Window gradient) {
    int units() {
      return (int) weights.size(0);
    }

    int biases() {
      return (int) weights.length();
    }
  }

  /** A matrix with a row for each unit and a column for each example. */
  private record Sheet(INDArray matrix, Transfers.Window cells) {
    static Sheet of(long units, int rows, Scope scope) {
      INDArray matrix = scope.empty(DataType.FLOAT, units, rows);
      return new Sheet(matrix, new Transfers.Window(matrix));
    }
  }

  /** For one size of batch: what goes into each layer and out of the last, and its gradient. */
  private record Room(List<Sheet> values, List<Sheet> slopes) {}

  private final Scope scope;
  private final BaseOutputLayer output;
  private final List<Dense> layers = new ArrayList<>();
  private final List<AdamLoop> updates = new ArrayList<>();
  private final Map<Integer, Room> rooms = new HashMap<>();

  /** Takes over the training of these layers, in their order, while the scope lasts. */
  public Backprop(List<Layer> chain, Scope scope) {
    this.scope = scope;
    output = (BaseOutputLayer) chain.get(chain.size() - 1).conf().getLayer();
    for (Layer layer : chain) {
      INDArray weights = layer.getParam("W").transpose();
      INDArray gradient = scope.empty(DataType.FLOAT, 1, layer.numParams());
      INDArray slope = Tensors.columns(gradient, 0, weights.length()).reshape('c', weights.shape());
      layers.add(
          new Dense(
              weights,
              slope,
              new Transfers.Window(layer.params()),
              new Transfers.Window(gradient)));
      updates.add(new AdamLoop(layer, gradient));
    }
  }

  /** Has each step also update a layer before the chain. Returns where its gradient must go. */
  public Transfers.Window alsoUpdating(Layer layer) {
    INDArray gradient = scope.empty(DataType.FLOAT, 1, layer.numParams());
    updates.add(new AdamLoop(layer, gradient));
    return new Transfers.Window(gradient);
  }

  private Room room(int rows) {
    return rooms.computeIfAbsent(rows, key -> new Room(sheets(rows), sheets(rows)));
  }

  private List<Sheet> sheets(int rows) {
    List<Sheet> sheets =
        new ArrayList<>(List.of(Sheet.of(layers.get(0).weights.size(1), rows, scope)));
    layers.forEach(layer -> sheets.add(Sheet.of(layer.units(), rows, scope)));
    return sheets;
  }

  /** Where the inputs of a batch of this size must go. */
  public Transfers.Window inputs(int rows) {
    return room(rows).values.get(0).cells;
  }

  /** Finds the gradient on the batch whose inputs are in place; a row of labels is an example. */
  public void gradient(INDArray labels) {
    int rows = (int) labels.size(0);
    Room room = room(rows);
    for (int l = 0; l < layers.size(); l++) {
      Sheet sums = room.values.get(l + 1);
      Tensors.gemm(
          1, layers.get(l).weights, false, room.values.get(l).matrix, false, 0, sums.matrix);
      activate(layers.get(l), sums.cells, rows, l + 1 < layers.size() ? 0 : -Float.MAX_VALUE);
    }
    try (Scope step = new Scope()) {
      INDArray scores = step.copy(room.values.get(layers.size()).matrix.transpose());
      INDArray slope =
          output.getLossFn().computeGradient(labels, scores, output.getActivationFn(), null);
      room.slopes.get(layers.size()).matrix.assign(slope.transpose());
    }
    for (int l = layers.size() - 1; l >= 0; l--) {
      Dense layer = layers.get(l);
      Sheet slope = room.slopes.get(l + 1);
      pass(layer, room.values.get(l + 1).cells, slope.cells, rows, l + 1 < layers.size());
      Tensors.gemm(1, slope.matrix, false, room.values.get(l).matrix, true, 0, layer.slope);
      if (l > 0 || updates.size() > layers.size()) {
        Tensors.gemm(1, layer.weights, true, slope.matrix, false, 0, room.slopes.get(l).matrix);
      }
    }
  }

  /** The gradient along the inputs, if some layer comes before them. */
  public Transfers.Window inputSlopes(int rows) {
    return room(rows).slopes.get(0).cells;
  }

  /** Moves all weights by the gradient of a batch of so many rows. */
  public void update(int rows) {
    updates.forEach(update -> update.update(rows));
  }

  /** Adds the biases, and raises the sums to a floor. */
  private static void activate(Dense layer, Transfers.Window sums, int rows, float floor) {
    float[] biases = new float[layer.units()];
    layer.own.get(layer.biases(), biases);
    float[] row = new float[rows];
    for (int unit = 0; unit < biases.length; unit++) {
      sums.get(unit * rows, row);
      raise(row, biases[unit], floor);
      sums.put(unit * rows, row);
    }
  }

  private static void raise(float[] row, float bias, float floor) {
    for (int i = 0; i < row.length; i++) {
      row[i] = Math.max(floor, row[i] + bias);
    }
  }

  /** Takes the slopes back through the units that were on, and sums them for the biases. */
  private static void pass(
      Dense layer, Transfers.Window values, Transfers.Window slopes, int rows, boolean gated) {
    float[] biases = new float[layer.units()];
    float[] on = new float[rows];
    float[] row = new float[rows];
    float[] ones = Vectors.ones(rows);
    for (int unit = 0; unit < biases.length; unit++) {
      slopes.get(unit * rows, row);
      if (gated) {
        values.get(unit * rows, on);
        gate(row, on);
        slopes.put(unit * rows, row);
      }
      biases[unit] = (float) Vectors.dot(row, ones);
    }
    layer.gradient.put(layer.biases(), biases);
  }

  private static void gate(float[] row, float[] on) {
    for (int i = 0; i < row.length; i++) {
      row[i] *= Math.min(1, on[i] * Float.MAX_VALUE);
    }
  }
}
