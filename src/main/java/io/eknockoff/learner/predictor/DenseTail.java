package io.eknockoff.learner.predictor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * Dense layers with one activation between them, and none after the last.
 *
 * @param weights for each layer, a row for each input
 */
@Internal
public record DenseTail(Curve curve, List<float[][]> weights, List<float[]> biases)
    implements Tail {
  /** The activations. */
  public enum Curve {
    RELU,
    TANH,
    EXP;

    public INDArray inPlace(INDArray sums) {
      return switch (this) {
        case RELU -> Transforms.relu(sums, false);
        case TANH -> Transforms.tanh(sums, false);
        case EXP -> Transforms.exp(sums, false);
      };
    }

    public double of(double sum) {
      return switch (this) {
        case RELU -> Math.max(0, sum);
        case TANH -> Math.tanh(sum);
        case EXP -> Math.exp(sum);
      };
    }
  }

  @Override
  public boolean skipsDeadUnits() {
    return curve == Curve.RELU;
  }

  @Override
  public long width() {
    return biases.stream().mapToLong(bias -> bias.length).sum();
  }

  @Override
  public INDArray scores(INDArray sums, int[] alive, Scope scope) {
    return resident(scope).scores(sums, alive, scope);
  }

  @Override
  public Tail resident(Scope owner) {
    // max(x + b, 0) is max(x, -b) + b, and the next layer's biases can take that b. It spares a
    // pass.
    List<float[]> offsets = new ArrayList<>(biases);
    for (int layer = 1; curve == Curve.RELU && layer < weights.size(); layer++) {
      float[] next = biases.get(layer).clone();
      float[] own = offsets.get(layer - 1);
      for (int unit = 0; unit < own.length; unit++) {
        Vectors.axpy(own[unit], weights.get(layer)[unit], next);
      }
      offsets.set(layer - 1, Vectors.scale(own.clone(), -1));
      offsets.set(layer, next);
    }
    return new Resident(
        this, weights.stream().map(owner::of).toList(), offsets.stream().map(owner::of).toList());
  }

  /** Before a ReLU, an offset is the floor of the sums; otherwise it is added to them. */
  private record Resident(DenseTail layers, List<INDArray> weights, List<INDArray> offsets)
      implements Tail {
    @Override
    public INDArray scores(INDArray sums, int[] alive, Scope scope) {
      INDArray values = sums;
      boolean floors = layers.curve == Curve.RELU;
      for (int layer = 0; layer < weights.size(); layer++) {
        INDArray all = weights.get(layer);
        INDArray live = layer == 0 && alive.length < all.size(0) ? scope.pull(all, alive) : all;
        INDArray inputs = floors && layer > 0 ? values : layers.curve.inPlace(values);
        Broadcasts step =
            floors && layer + 1 < weights.size() ? Broadcasts.AT_LEAST : Broadcasts.ADD;
        values = step.eachRow(scope.times(inputs, live), offsets.get(layer));
      }
      return values;
    }

    @Override
    public long width() {
      return layers.width();
    }
  }
}
