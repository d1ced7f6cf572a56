package io.eknockoff.learner;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import java.util.Objects;
import java.util.stream.Stream;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.weights.WeightInit;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.lossfunctions.LossFunctions;

/** DL4J's habits that every network here must respect. */
@Internal
public final class Dl4j {
  private Dl4j() {}

  /** A builder whose networks repeat by the run's seed. */
  public static NeuralNetConfiguration.Builder builder(Run run) {
    return new NeuralNetConfiguration.Builder()
        .seed(run.child("weights", 0).seed())
        .dataType(DataType.FLOAT)
        .weightInit(WeightInit.XAVIER)
        .activation(Activation.RELU);
  }

  /** Squared error for a number, and a softmax with log loss for classes. */
  public static OutputLayer.Builder output(Target target, int inputs) {
    return new OutputLayer.Builder(
            target.isNumeric() ? LossFunctions.LossFunction.MSE : LossFunctions.LossFunction.MCXENT)
        .activation(target.isNumeric() ? Activation.IDENTITY : Activation.SOFTMAX)
        .nIn(inputs)
        .nOut(target.outputs());
  }

  /** A new network of the configuration. */
  public static MultiLayerNetwork start(MultiLayerConfiguration configuration) {
    MultiLayerNetwork network = new MultiLayerNetwork(configuration);
    network.init();
    return network;
  }

  /** Hands a network's tensors to a scope; DL4J would leave them to the garbage collector. */
  public static void release(MultiLayerNetwork network, Scope scope) {
    Stream.of(
            network.params(),
            network.getGradientsViewArray(),
            network.getUpdater(false) == null
                ? null
                : network.getUpdater(false).getStateViewArray())
        .filter(Objects::nonNull)
        .forEach(scope::own);
  }

  /** Refuses weights that training has driven beyond all numbers. */
  public static void requireFinite(INDArray weights) {
    if (!Double.isFinite(weights.sumNumber().doubleValue())) {
      throw new InputException(
          "The network's training diverged; lower its learning rate or penalty.");
    }
  }
}
