package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Split;
import io.eknockoff.family.Family;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.kernel.KernelSystem;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.runtime.Value;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Kernel ridge regression on standardised features and target. Classes are fitted as indicators,
 * followed by a softmax. Immutable.
 *
 * <p>What is not set is chosen on a fifth of the training rows. Beyond a number of rows the fit
 * uses only a random subset of them as centres (Nystrom's approximation).
 */
public final class KernelRidge extends Value implements Learner {
  // The grids step by as much as the held-out loss of a few hundred rows can tell apart.
  private static final double[] PENALTIES = {0.03, 0.3, 3, 30};
  private static final double[] WIDTHS = {0.25, 1};
  private static final double[] TEMPERATURES = {1, 2, 4, 8, 16};
  private static final int MOST_TUNING_ROWS = 2000; // tuning costs their number cubed
  private static final int MATRICES = 8; // of centres by centres, that a solve holds at once

  private final boolean sigmoid;
  private final double penalty;
  private final double gamma;
  private final int centres;
  private final int inputs;

  private KernelRidge(boolean sigmoid, double penalty, double gamma, int centres, int inputs) {
    this.sigmoid = sigmoid;
    this.penalty = penalty;
    this.gamma = gamma;
    this.centres = centres;
    this.inputs = inputs;
  }

  /** The RBF kernel on the 40 most promising columns, with at most 1500 centres. */
  public static KernelRidge withDefaults() {
    // The centres cost their number cubed, and in more dimensions all distances look alike.
    return new KernelRidge(false, 0, 0, 1500, 40);
  }

  /** The paper's kernel, tanh(gamma x'c + 1) with gamma = 1 / p, on all columns. */
  public static KernelRidge sigmoid() {
    return new KernelRidge(true, 0, 0, 1500, Integer.MAX_VALUE);
  }

  /** The ridge penalty; scikit-learn's alpha. */
  public KernelRidge withPenalty(double alpha) {
    return new KernelRidge(sigmoid, Require.positive("The penalty", alpha), gamma, centres, inputs);
  }

  /** The kernel's gamma. */
  public KernelRidge withGamma(double value) {
    return new KernelRidge(sigmoid, penalty, Require.positive("Gamma", value), centres, inputs);
  }

  /** The most rows that serve as centres. */
  public KernelRidge withCentres(int count) {
    return new KernelRidge(
        sigmoid, penalty, gamma, Require.atLeast("The number of centres", count, 1), inputs);
  }

  /** How many columns screening keeps. */
  public KernelRidge withInputs(int count) {
    return new KernelRidge(
        sigmoid, penalty, gamma, centres, Require.atLeast("The number of inputs", count, 1));
  }

  private record Choice(double gamma, double penalty, double temperature, double loss) {}

  @Override
  public Predictor fit(Dataset given, Run run) {
    Dataset train = Lasso.asNumbers(given, run);
    int[] columns =
        Screening.choose(train.features(), train.target().standardised(), new int[0], inputs, run);

    int most = Math.min(centres, train.rows());
    run.requireMemory(
        (double) Double.BYTES * MATRICES * most * most,
        Text.format("A kernel of %,d centres", most),
        "use fewer centres");
    Choice best =
        penalty > 0 && (gamma > 0 || sigmoid) && train.target().family().isLinear()
            ? new Choice(gamma > 0 ? gamma : 1.0 / columns.length, penalty, 1, 0)
            : tune(train, columns, run);
    try (Scope scope = new Scope()) {
      return new KernelSystem(train, columns, sigmoid, best.gamma, centres, scope, run)
          .solve(best.penalty, best.temperature);
    }
  }

  private Choice tune(Dataset train, int[] columns, Run run) {
    int size =
        Math.min(train.rows(), Math.max(MOST_TUNING_ROWS, train.target().design().leastPlaces()));
    int[] places = train.target().places(run.child("validation", 0));
    Split split = Split.at(places, size - Math.max(1, size / 5), size);
    Dataset fitted = train.take(split.train());
    Rows held = Rows.of(train, split.test());
    double[] widths = sigmoid || gamma > 0 ? new double[] {1} : WIDTHS;
    double[] temperatures = train.target().family().isLinear() ? new double[] {1} : TEMPERATURES;
    List<Choice> choices = new ArrayList<>();
    for (int w = 0; w < widths.length; w++) {
      double tried = gamma > 0 ? gamma : widths[w] / columns.length;
      try (Scope scope = new Scope()) {
        KernelSystem system =
            new KernelSystem(fitted, columns, sigmoid, tried, centres, scope, run);
        for (double alpha : penalty > 0 ? new double[] {penalty} : PENALTIES) {
          run.progress("Kernel ridge", w, widths.length);
          double[] losses = losses(system.solve(alpha, 1), held, temperatures);
          for (int t = 0; t < losses.length; t++) {
            choices.add(new Choice(tried, alpha, temperatures[t], losses[t]));
          }
        }
      }
    }
    return Collections.min(choices, Comparator.comparingDouble(Choice::loss));
  }

  /** The held-out loss with the model's scores multiplied by each temperature. */
  private static double[] losses(Predictor model, Rows held, double[] temperatures) {
    Family family = held.target().family();
    try (Scope scope = new Scope()) {
      double[][] means = Tensors.doubles(model.prepare(held, scope).predictions());
      INDArray truth = scope.of(held.target().truth());
      DoubleUnaryOperator loss =
          by -> {
            Matrices.Entry score =
                (k, i) ->
                    by * (means.length == 1 ? family.score(means[k][i]) : Math.log(means[k][i]));
            INDArray scores = scope.of(Matrices.of(means.length, held.rows(), score));
            return Tensors.rowSums(family.losses(family.predictions(scores, scope), truth))[0];
          };
      return Arrays.stream(temperatures).map(loss).toArray();
    }
  }

  @Override
  protected List<Object> state() {
    return List.of(sigmoid, penalty, gamma, centres, inputs);
  }

  @Override
  public String toString() {
    return Text.format(
        "krr (%s kernel, penalty %s, gamma %s, %d centres%s)",
        sigmoid ? "sigmoid" : "rbf",
        penalty > 0 ? Text.plain(penalty) : "chosen",
        gamma > 0 ? Text.plain(gamma) : sigmoid ? "1/p" : "chosen",
        centres,
        inputs == Integer.MAX_VALUE ? "" : ", " + inputs + " inputs");
  }
}
