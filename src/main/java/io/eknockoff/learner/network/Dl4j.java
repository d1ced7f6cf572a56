package io.eknockoff.learner.network;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.Objects;
import java.util.stream.Stream;
import org.deeplearning4j.nn.api.Updater;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.weights.WeightInit;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** DL4J's habits that every network here must respect. */
@Internal
public final class Dl4j {
  private Dl4j() {}

  /** A builder whose networks repeat by the run's seed. */
  public static NeuralNetConfiguration.Builder builder(Run run) {
    Backend.enter();
    return new NeuralNetConfiguration.Builder()
        .seed(run.child("weights", 0).seed())
        .dataType(DataType.FLOAT)
        .weightInit(WeightInit.XAVIER)
        .activation(Activation.RELU);
  }

  /** The last layer, with the link and the loss of the target's family. */
  public static OutputLayer.Builder output(Target target, int inputs) {
    return target.family().outputLayer().nIn(inputs).nOut(target.family().outputs());
  }

  /** A new network of the configuration. */
  public static MultiLayerNetwork start(MultiLayerConfiguration configuration) {
    MultiLayerNetwork network = new MultiLayerNetwork(configuration);
    network.init();
    return network;
  }

  /** Hands a network's tensors to a scope; DL4J would leave them to the garbage collector. */
  public static void release(MultiLayerNetwork network, Scope scope) {
    Updater updater = network.getUpdater(false);
    INDArray state = updater == null ? null : updater.getStateViewArray();
    Stream.of(network.params(), network.getGradientsViewArray(), state)
        .filter(Objects::nonNull)
        .forEach(scope::own);
  }

  /** Refuses weights that training has driven beyond all numbers. */
  public static void requireFinite(INDArray weights) {
    if (!Tensors.isFinite(weights)) {
      throw new InputException(
          "The network's training diverged; lower its learning rate or penalty.");
    }
  }
}
