package io.eknockoff.family;

import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/** A likelihood with one score, from its arrays. */
record OneScore(
    float[] residual,
    float[] variances,
    float[] curvatures,
    IntToDoubleFunction losses,
    Supplier<Optional<Information>> exact)
    implements Likelihood {
  OneScore(float[] residual, float[] variances, float[] curvatures, IntToDoubleFunction losses) {
    this(residual, variances, curvatures, losses, Optional::empty);
  }

  @Override
  public float[] residual(int score) {
    return residual;
  }

  @Override
  public float[] variances(int score) {
    return variances;
  }

  @Override
  public float[] curvatures(int score) {
    return curvatures;
  }

  @Override
  public double loss(int row) {
    return losses.applyAsDouble(row);
  }

  @Override
  public Optional<Information> information() {
    return exact.get();
  }
}
