package io.eknockoff.family;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.function.Supplier;

/**
 * The Fisher information H = A'A that the rows hold on their scores. A weighted regression with it
 * is plain least squares on vectors that are multiplied by A. Every result is a new array.
 */
@Internal
public interface Information {
  /** What is added to each variance, as a share of their mean, so that no residual is boundless. */
  double FLOOR_SHARE = 0.02;

  /** The size of A's diagonal. */
  float[] roots();

  /** A x. */
  float[] weigh(float[] vector);

  /** A' x. */
  float[] back(float[] weighed);

  /** The solution of H x = g: the change in the scores that a Newton step along g asks for. */
  float[] solve(float[] gradient);

  /** Turns a weighed column's products with the weighed residual into each row's own part. */
  default void attribute(Supplier<float[]> weighed, double[] products) {}

  /** The information of rows whose residuals are unrelated. */
  record Diagonal(float[] roots) implements Information {
    @Override
    public float[] weigh(float[] vector) {
      return Vectors.times(vector, roots);
    }

    @Override
    public float[] back(float[] weighed) {
      return weigh(weighed);
    }

    @Override
    public float[] solve(float[] gradient) {
      float[] step = new float[gradient.length];
      for (int i = 0; i < step.length; i++) {
        step[i] = gradient[i] / (roots[i] * roots[i]);
      }
      return step;
    }
  }
}
