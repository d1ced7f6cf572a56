package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Predictor;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Kernel ridge regression on standardised features and target. Classes are fitted as indicators,
 * followed by a softmax. Immutable.
 *
 * <p>What is not set is chosen on a fifth of the training rows. Beyond a number of rows the fit
 * uses only a random subset of them as centres (Nystrom's approximation).
 */
public final class KernelRidge implements Learner {
  private static final double[] PENALTIES = {0.03, 0.3, 3, 30};
  private static final double[] WIDTHS = {0.25, 1};
  private static final double[] TEMPERATURES = {1, 2, 4, 8, 16};
  private static final int MOST_TUNING_ROWS = 2000;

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

  /**
   * The kernel exp(-gamma |x - c|^2) on the 40 most promising columns, with at most 1500 centres.
   */
  public static KernelRidge withDefaults() {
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
  public Predictor fit(Dataset train, Run run) {
    int[] columns =
        Screening.choose(train.features(), train.target().standardised(), new int[0], inputs, run);
    if (columns.length == 0) {
      throw new InputException(
          "Every feature is constant in the training rows, so no kernel can be fitted.");
    }
    int most = Math.min(centres, train.rows());
    run.requireMemory(
        64.0 * most * most, Text.format("A kernel of %,d centres", most), "use fewer centres");
    Choice best =
        penalty > 0 && (gamma > 0 || sigmoid) && train.target().isNumeric()
            ? new Choice(gamma > 0 ? gamma : 1.0 / columns.length, penalty, 1, 0)
            : tune(train, columns, run);
    try (KernelSystem system =
        new KernelSystem(train, columns, sigmoid, best.gamma, centres, run)) {
      return system.solve(best.penalty, best.temperature);
    }
  }

  private Choice tune(Dataset train, int[] columns, Run run) {
    int[] order = Split.order(train.target(), run.child("validation", 0));
    int size = Math.min(order.length, MOST_TUNING_ROWS);
    Split split = Split.at(order, 0, size - Math.max(1, size / 5), size);
    Rows held = Rows.of(train, split.test());
    double[] gammas =
        gamma > 0
            ? new double[] {gamma}
            : Arrays.stream(sigmoid ? new double[] {1} : WIDTHS)
                .map(width -> width / columns.length)
                .toArray();
    List<Choice> choices = new ArrayList<>();
    for (int g = 0; g < gammas.length; g++) {
      try (KernelSystem system =
          new KernelSystem(train.take(split.train()), columns, sigmoid, gammas[g], centres, run)) {
        for (double alpha : penalty > 0 ? new double[] {penalty} : PENALTIES) {
          run.progress("Kernel ridge", g, gammas.length);
          try (Scope scope = new Scope()) {
            double[][] predictions =
                Tensors.doubles(system.solve(alpha, 1).prepare(held, scope).predictions());
            for (double temperature :
                train.target().isNumeric() ? new double[] {1} : TEMPERATURES) {
              choices.add(
                  new Choice(
                      gammas[g],
                      alpha,
                      temperature,
                      loss(predictions, held.target(), temperature)));
            }
          }
        }
      }
    }
    return Collections.min(choices, Comparator.comparingDouble(Choice::loss));
  }

  private static double loss(double[][] predictions, Target target, double temperature) {
    double[] y = target.values();
    return IntStream.range(0, y.length)
        .mapToDouble(
            i ->
                target.isNumeric()
                    ? Math.pow(predictions[0][i] - y[i], 2)
                    : Math.log(
                        Arrays.stream(predictions)
                            .mapToDouble(
                                row -> Math.pow(row[i] / predictions[(int) y[i]][i], temperature))
                            .sum()))
        .sum();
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
