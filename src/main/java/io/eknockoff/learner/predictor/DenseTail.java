package io.eknockoff.learner.predictor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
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
    return new Resident(
        this, weights.stream().map(owner::of).toList(), biases.stream().map(owner::of).toList());
  }

  private record Resident(DenseTail layers, List<INDArray> weights, List<INDArray> biases)
      implements Tail {
    @Override
    public INDArray scores(INDArray sums, int[] alive, Scope scope) {
      INDArray values = sums;

      for (int layer = 0; layer < weights.size(); layer++) {
        INDArray all = weights.get(layer);
        INDArray live = layer == 0 && alive.length < all.size(0) ? scope.pull(all, alive) : all;
        values =
            Broadcasts.ADD.eachRow(
                scope.times(layers.curve.inPlace(values), live), biases.get(layer));
      }
      return values;
    }

    @Override
    public long width() {
      return layers.width();
    }
  }
}
