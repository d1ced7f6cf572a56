package io.eknockoff.method.deeppink;

import io.eknockoff.learner.network.Backprop;
import io.eknockoff.runtime.Indices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Transfers;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The CPU's training steps for {@link DeepPink}'s graph: a loop for the three layers that work on
 * one input at a time, and {@link Backprop} for the rest.
 */
final class PairedSteps implements Consumer<int[]> {
  private static final int FIRST = 0;
  private static final int SECOND = 1;
  private static final int SCALE = 2;

  private final float[][] inputs;
  private final INDArray labels;
  private final int width;
  private final Backprop rest;
  private final List<Transfers.Window> parameters;
  private final List<Transfers.Window> gradients;

  /** The inputs are the columns of the first members, and then those of the second. */
  PairedSteps(ComputationGraph graph, float[][] inputs, INDArray labels, Scope scope) {
    this.inputs = inputs;
    this.labels = labels;
    width = inputs.length / 2;
    rest = new Backprop(Stream.of("hidden", "deeper", "out").map(graph::getLayer).toList(), scope);
    List<Layer> own = Stream.of("first", "second", "scale").map(graph::getLayer).toList();
    parameters = own.stream().map(layer -> new Transfers.Window(layer.params())).toList();
    gradients = own.stream().map(rest::alsoUpdating).toList();
  }

  @Override
  public void accept(int[] rows) {
    int n = rows.length;
    // For each layer, a weight for each input and then a bias.
    float[][] w = new float[parameters.size()][2 * width];
    float[][] g = new float[w.length][2 * width];
    for (int layer = 0; layer < w.length; layer++) {
      parameters.get(layer).get(0, w[layer]);
    }
    float[][] x = new float[inputs.length][];
    Transfers.Window joined = rest.inputs(n);
    for (int j = 0; j < width; j++) {
      x[j] = Indices.take(inputs[j], rows);
      x[width + j] = Indices.take(inputs[width + j], rows);
      joined.put(j * n, join(x[j], x[width + j], w, j));
    }
    try (Scope step = new Scope()) {
      rest.gradient(step.pull(labels, rows));
    }
    Transfers.Window slopes = rest.inputSlopes(n);
    float[] slope = new float[n];
    float[] ones = Vectors.ones(n);
    for (int j = 0; j < width; j++) {
      slopes.get(j * n, slope);
      float first = (float) Vectors.dot(slope, x[j]);
      float second = (float) Vectors.dot(slope, x[width + j]);
      float sum = (float) Vectors.dot(slope, ones);
      g[FIRST][j] = w[SCALE][j] * first;
      g[SECOND][j] = w[SCALE][j] * second;
      g[SCALE][j] = w[FIRST][j] * first + w[SECOND][j] * second + bias(w, j) * sum;
      g[FIRST][width + j] = w[SCALE][j] * sum;
      g[SECOND][width + j] = w[SCALE][j] * sum;
      g[SCALE][width + j] = sum;
    }
    for (int layer = 0; layer < g.length; layer++) {
      gradients.get(layer).put(0, g[layer]);
    }
    rest.update(n);
  }

  private float bias(float[][] w, int j) {
    return w[FIRST][width + j] + w[SECOND][width + j];
  }

  private float[] join(float[] first, float[] second, float[][] w, int j) {
    float[] sum = new float[first.length];
    Vectors.axpy(w[FIRST][j], first, sum);
    Vectors.axpy(w[SECOND][j], second, sum);
    return Vectors.shift(
        Vectors.scale(Vectors.shift(sum, bias(w, j)), w[SCALE][j]), w[SCALE][width + j]);
  }
}
