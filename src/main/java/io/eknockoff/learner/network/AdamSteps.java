package io.eknockoff.learner.network;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Transfers;
import java.util.ArrayList;
import java.util.List;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.api.Model;
import org.deeplearning4j.nn.conf.layers.BaseLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.learning.regularization.L1Regularization;
import org.nd4j.linalg.learning.regularization.Regularization;

/**
 * Trains one of our own networks, whose layers have Adam and at most an L1 penalty. DL4J passes
 * over all weights seven times for each update, which costs a wide network as much as its products.
 * So on the CPU DL4J gives only the gradient, and one loop does the rest.
 */
@Internal
public final class AdamSteps {
  private static final int STRETCH = 2048; // floats, so that four arrays stay in the nearest cache
  private static final float STEEP = 1e30f; // times a weight, it passes any penalty's size

  /** Some of a layer's weights, with Adam's two running means. */
  private record Stretch(int from, float penalty, float[] mean, float[] square) {}

  private record Part(Layer layer, Adam adam, List<Stretch> stretches) {}

  private final Model network;
  private final List<Part> parts = new ArrayList<>();
  private int steps;

  /** Takes over the training of a new network or graph. */
  public AdamSteps(Model network) {
    this.network = network;
    if (Backend.takesShortcuts()) {
      for (Layer layer :
          network instanceof ComputationGraph graph
              ? graph.getLayers()
              : ((MultiLayerNetwork) network).getLayers()) {
        parts.add(part(layer));
      }
    }
  }

  private static Part part(Layer layer) {
    BaseLayer settings = (BaseLayer) layer.conf().getLayer();
    float penalty = 0;
    for (Regularization one : settings.getRegularization()) {
      penalty += (float) ((L1Regularization) one).getL1().valueAt(0, 0);
    }
    settings.setRegularization(List.of()); // or DL4J would add it up for a score that none reads
    List<Stretch> stretches = new ArrayList<>();
    int weights = (int) layer.getParam("W").length(); // the biases follow them, and go free
    for (int from = 0; from < layer.numParams(); ) {
      int length = (int) Math.min(STRETCH, (from < weights ? weights : layer.numParams()) - from);
      stretches.add(
          new Stretch(from, from < weights ? penalty : 0, new float[length], new float[length]));
      from += length;
    }
    return new Part(layer, (Adam) settings.getIUpdater(), stretches);
  }

  /** One step on a batch. */
  public void fit(INDArray labels, INDArray... inputs) {
    if (network instanceof ComputationGraph graph) {
      if (parts.isEmpty()) {
        graph.fit(inputs, new INDArray[] {labels});
        return;
      }
      graph.setInputs(inputs);
      graph.setLabels(labels);
      graph.computeGradientAndScore();
    } else {
      MultiLayerNetwork chain = (MultiLayerNetwork) network;
      if (parts.isEmpty()) {
        chain.fit(inputs[0], labels);
        return;
      }
      chain.setInput(inputs[0]);
      chain.setLabels(labels);
      chain.computeGradientAndScore();
    }
    steps++;
    parts.forEach(part -> update(part, 1f / labels.size(0)));
  }

  private void update(Part part, float share) {
    Adam adam = part.adam;
    double bias =
        Math.sqrt(1 - Math.pow(adam.getBeta2(), steps)) / (1 - Math.pow(adam.getBeta1(), steps));
    Transfers.Window weights = new Transfers.Window(part.layer.params());
    Transfers.Window gradients = new Transfers.Window(part.layer.getGradientsViewArray());
    float[] w = {};
    float[] g = {};
    for (Stretch some : part.stretches) {
      if (w.length != some.mean.length) {
        w = new float[some.mean.length];
        g = new float[w.length];
      }
      weights.get(some.from, w);
      gradients.get(some.from, g);
      penalise(g, share, w, some.penalty);
      average(some.mean, g, (float) adam.getBeta1());
      averageSquares(some.square, g, (float) adam.getBeta2());
      move(w, some, (float) (adam.getLearningRate() * bias), (float) adam.getEpsilon());
      weights.put(some.from, w);
    }
  }

  // Short loops, since the compiler gives only those vector instructions.
  private static void penalise(float[] g, float share, float[] w, float penalty) {
    for (int i = 0; i < g.length; i++) {
      g[i] = g[i] * share + Math.min(penalty, Math.max(-penalty, w[i] * STEEP));
    }
  }

  private static void average(float[] mean, float[] g, float keep) {
    for (int i = 0; i < g.length; i++) {
      mean[i] = keep * mean[i] + (1 - keep) * g[i];
    }
  }

  private static void averageSquares(float[] square, float[] g, float keep) {
    for (int i = 0; i < g.length; i++) {
      square[i] = keep * square[i] + (1 - keep) * g[i] * g[i];
    }
  }

  private static void move(float[] w, Stretch some, float rate, float floor) {
    float[] mean = some.mean;
    float[] square = some.square;
    for (int i = 0; i < w.length; i++) {
      w[i] -= rate * mean[i] / ((float) Math.sqrt(square[i]) + floor);
    }
  }
}
