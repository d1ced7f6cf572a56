package io.eknockoff.learner.network;

import io.eknockoff.tensor.Transfers;
import java.util.ArrayList;
import java.util.List;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.conf.layers.BaseLayer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.learning.regularization.L1Regularization;
import org.nd4j.linalg.learning.regularization.Regularization;
import org.nd4j.linalg.learning.regularization.WeightDecay;
import org.nd4j.linalg.schedule.FixedSchedule;
import org.nd4j.linalg.schedule.ISchedule;

/** DL4J's update of one layer by Adam, with its L1 penalty or weight decay, in a single pass. */
final class AdamLoop {
  private static final int STRETCH = 2048; // floats, so that four arrays stay in the nearest cache
  private static final float STEEP = 1e30f; // times a weight, it passes any penalty's size
  private static final float TRICKLE = 1e-15f; // or a dead unit's means turn denormal, and slow

  /** Some of the layer's weights or biases, with Adam's two running means. */
  private record Stretch(int from, boolean penalised, float[] mean, float[] square) {}

  private final Adam adam;
  private final Transfers.Window weights;
  private final Transfers.Window gradients;
  private final List<Stretch> stretches = new ArrayList<>();
  private ISchedule penalties = new FixedSchedule(0);
  private float decay;
  private int steps;

  /** The gradient is laid out as the layer's parameters are: the weights, then the biases. */
  AdamLoop(Layer layer, INDArray gradient) {
    BaseLayer settings = (BaseLayer) layer.conf().getLayer();
    adam = (Adam) settings.getIUpdater();
    for (Regularization one : settings.getRegularization()) {
      if (one instanceof WeightDecay shrinking) {
        decay += (float) (shrinking.getCoeff().valueAt(0, 0) * adam.getLearningRate());
      } else {
        penalties = ((L1Regularization) one).getL1();
      }
    }
    weights = new Transfers.Window(layer.params());
    gradients = new Transfers.Window(gradient);
    int biases = (int) layer.getParam("W").length();
    for (int from = 0; from < layer.numParams(); ) {
      int length = (int) Math.min(STRETCH, (from < biases ? biases : layer.numParams()) - from);
      stretches.add(new Stretch(from, from < biases, new float[length], new float[length]));
      from += length;
    }
  }

  /** One step along the gradient, which is a sum over so many rows. */
  void update(long rows) {
    float penalty = (float) penalties.valueAt(steps++, 0);
    double bias =
        Math.sqrt(1 - Math.pow(adam.getBeta2(), steps)) / (1 - Math.pow(adam.getBeta1(), steps));
    float[] w = {};
    float[] g = {};
    for (Stretch some : stretches) {
      if (w.length != some.mean.length) {
        w = new float[some.mean.length];
        g = new float[w.length];
      }
      weights.get(some.from, w);
      gradients.get(some.from, g);
      penalise(g, 1f / rows, w, some.penalised ? penalty : 0);
      average(some.mean, g, (float) adam.getBeta1());
      averageSquares(some.square, g, (float) adam.getBeta2());
      float kept = some.penalised ? 1 - decay : 1;
      move(w, kept, some, (float) (adam.getLearningRate() * bias), (float) adam.getEpsilon());
      weights.put(some.from, w);
    }
  }

  // Short loops, since the compiler gives only those vector instructions.
  private static void penalise(float[] g, float share, float[] w, float penalty) {
    for (int i = 0; i < g.length; i++) {
      g[i] = g[i] * share + Math.min(penalty, Math.max(-penalty, w[i] * STEEP)) + TRICKLE;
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

  private static void move(float[] w, float kept, Stretch some, float rate, float floor) {
    float[] mean = some.mean;
    float[] square = some.square;
    for (int i = 0; i < w.length; i++) {
      w[i] = kept * w[i] - rate * mean[i] / ((float) Math.sqrt(square[i]) + floor);
    }
  }
}
