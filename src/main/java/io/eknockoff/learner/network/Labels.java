package io.eknockoff.learner.network;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.InputException;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Set;
import org.deeplearning4j.nn.conf.layers.BaseLayer;
import org.deeplearning4j.nn.conf.layers.BaseOutputLayer;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.LossLayer;

/**
 * A target as a caller's last layer needs it. A number is standardised, unless that would take it
 * where the layer's activation cannot reach or its loss is not defined.
 *
 * @param values a row for each column of labels
 * @param mean with the scale, what turns an output into the user's units
 */
record Labels(float[][] values, double mean, double scale) {
  private static final float FAR = 40; // a sum at which an activation shows its limits
  private static final double REACH = 3; // standard deviations that a free output must cover

  /** Their least loss is at no probability and no mean. */
  private static final Set<String> NO_PREDICTION =
      Set.of("Hinge", "SquaredHinge", "Wasserstein", "MixtureDensity", "OCNNLossFunction");

  private static final Set<String> FOR_CLASSES =
      Set.of(
          "MCXENT",
          "SparseMCXENT",
          "NegativeLogLikelihood",
          "KLD",
          "FMeasure",
          "MultiLabel",
          "CosineProximity");
  private static final Set<String> FOR_POSITIVE = Set.of("Poisson", "MSLE", "MAPE");

  static Labels of(Target target, Layer last, long outputs) {
    String loss =
        last instanceof BaseOutputLayer output
            ? name(output.getLossFn())
            : last instanceof LossLayer output ? name(output.getLossFn()) : "";
    if (NO_PREDICTION.contains(loss)) {
      throw new InputException(
          "A network that is trained by the loss %s predicts no number and no probability; use MSE for numbers, and MCXENT or XENT for classes.",
          loss);
    }
    int needed = target.family().outputs();
    if (outputs != needed && (outputs != 1 || needed != 2)) {
      throw new InputException(
          "The network has %d outputs, but the target needs %d.", outputs, needed);
    }
    return target.isNumeric()
        ? numbers(target, loss, limits(last))
        : classes(target, loss, outputs);
  }

  private static String name(Object loss) {
    return loss.getClass().getSimpleName().replaceFirst("^Loss", "");
  }

  private static Labels classes(Target target, String loss, long outputs) {
    if (loss.equals("MAPE")) {
      throw new InputException(
          "The loss MAPE divides by the labels, which are 0 for all but a row's own class; use MCXENT or XENT.");
    }
    boolean codes = outputs == 1 || loss.equals("SparseMCXENT");
    return codes ? scaled(target, 0, 1) : new Labels(target.standardised(), 0, 1);
  }

  private static Labels numbers(Target target, String loss, float[] limits) {
    if (FOR_CLASSES.contains(loss)) {
      throw new InputException(
          "The loss %s is for classes, but target '%s' is a number; use MSE, or give the target as classes.",
          loss, target.name());
    }
    Column own = target.scaling();
    DoubleSummaryStatistics range = Arrays.stream(target.values()).summaryStatistics();
    boolean share = loss.equals("BinaryXENT");
    boolean positive = FOR_POSITIVE.contains(loss);
    if (((share || positive) && range.getMin() < 0)
        || (share && range.getMax() > 1)
        || (loss.equals("MAPE") && range.getMin() == 0)) {
      throw new InputException(
          "The loss %s is not defined for target '%s', which runs from %.4g to %.4g; use MSE.",
          loss, target.name(), range.getMin(), range.getMax());
    }
    if (share
        || (limits[1] < REACH && range.getMin() >= limits[0] && range.getMax() <= limits[1])) {
      return scaled(target, 0, 1);
    }
    if (limits[1] < REACH) {
      double scale = (range.getMax() - range.getMin()) / (limits[1] - limits[0]);
      return scaled(target, range.getMin() - scale * limits[0], scale);
    }
    if (positive) {
      return scaled(target, 0, Math.hypot(own.mean(), own.scale()));
    }
    return scaled(target, limits[0] > -REACH ? range.getMin() : own.mean(), own.scale());
  }

  private static Labels scaled(Target target, double mean, double scale) {
    double[] y = Arrays.stream(target.values()).map(value -> (value - mean) / scale).toArray();
    return new Labels(new float[][] {Vectors.floats(y)}, mean, scale);
  }

  /** The least and the largest value that a layer's activation gives. */
  private static float[] limits(Layer last) {
    float[] limits = {-FAR, FAR};
    if (last instanceof BaseLayer layer) {
      try (Scope scope = new Scope()) {
        limits = Tensors.floats(layer.getActivationFn().getActivation(scope.of(limits), false))[0];
      }
    }
    return limits;
  }
}
