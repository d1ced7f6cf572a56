package io.eknockoff.family;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.stream.Stream;

/** A generalised linear model with its canonical link, whose prediction is the mean. */
@Internal
public interface Canonical extends Family {
  /** The means at some scores. May return the scores themselves. */
  float[][] mean(float[][] scores);

  /** The variance at a mean. */
  float variance(float mean);

  /** A row's negative log-likelihood, up to a constant. */
  double loss(float[][] scores, float[][] response, int row);

  @Override
  default double[] constant(float[][] response, float[] weights) {
    double total = Vectors.mean(weights) * weights.length;
    return Stream.of(response).mapToDouble(y -> score(Vectors.dot(y, weights) / total)).toArray();
  }

  @Override
  default Likelihood at(float[][] scores, float[][] response, float[] weights) {
    return new AtMeans(this, scores, response);
  }
}
