package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.network.NetworkTraining;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.runtime.Value;
import io.eknockoff.tensor.Scope;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A ReLU network, trained by DL4J with Adam on standardised inputs and target. Immutable.
 *
 * <p>The default needs no tuning. It screens a wide table down to its most promising columns,
 * shrinks each input's weights as a group until useless inputs are exactly zero, and stops early on
 * a part of the training rows. It is then trained once more, after screening what it left
 * unexplained.
 */
public final class Network extends Value implements Learner {
  private static final int COPIES = 8; // of each weight: its gradient, Adam's state, the best epoch

  private final boolean paper;
  private final List<Integer> layers;
  private final int epochs;
  private final double penalty;
  private final int inputs;

  private Network(boolean paper, List<Integer> layers, int epochs, double penalty, int inputs) {
    this.paper = paper;
    this.layers = layers;
    this.epochs = epochs;
    this.penalty = penalty;
    this.inputs = inputs;
  }

  /**
   * Layers of 64 and 32, at most 200 epochs, a group penalty of 1, and 64 screened inputs at a
   * time.
   */
  public static Network withDefaults() {
    // As wide as DL4J trains in a second or two on a CPU; early stopping settles the epochs.
    return new Network(false, List.of(64, 32), 200, 1, 64);
  }

  /**
   * The paper's network: two layers as wide as the table, an L1 penalty of 0.01, batches of 100,
   * and all 500 epochs.
   */
  public static Network paper() {
    return new Network(true, List.of(), 500, 0.01, Integer.MAX_VALUE);
  }

  /** The hidden layers' widths. */
  public Network withLayers(int... widths) {
    Require.atLeast("The number of hidden layers", widths.length, 1);
    Arrays.stream(widths).forEach(width -> Require.atLeast("A layer's width", width, 1));
    return new Network(paper, Arrays.stream(widths).boxed().toList(), epochs, penalty, inputs);
  }

  /** The most passes over the training rows. */
  public Network withEpochs(int count) {
    return new Network(
        paper, layers, Require.atLeast("The number of epochs", count, 1), penalty, inputs);
  }

  /** The strength of the group penalty, or of the paper's L1 penalty; 0 for none. */
  public Network withPenalty(double strength) {
    double checked = strength == 0 ? 0 : Require.positive("The penalty", strength);
    return new Network(paper, layers, epochs, checked, inputs);
  }

  /** How many columns screening keeps at first. It keeps more if most of them prove useful. */
  public Network withInputs(int count) {
    return new Network(
        paper, layers, epochs, penalty, Require.atLeast("The number of inputs", count, 1));
  }

  @Override
  public Predictor fit(Dataset given, Run run) {
    Dataset train = Lasso.asNumbers(given, run);
    Predictor first = train(null, train, run);
    return train.features().columns().size() <= inputs
        ? first
        : train(first, train, run.child("again", 0));
  }

  @Override
  public Predictor refit(Predictor earlier, Dataset train, Run run) {
    return train(earlier, Lasso.asNumbers(train, run), run);
  }

  private Predictor train(@Nullable Predictor earlier, Dataset train, Run run) {
    int[] kept =
        Indices.where(train.features().columns().size(), j -> earlier != null && earlier.uses(j));
    float[][] residuals = Screening.residuals(earlier, train);
    int most = Math.max(inputs, 2 * kept.length);
    int[] columns = Screening.choose(train.features(), residuals, kept, most, run);

    List<Integer> widths = layers.isEmpty() ? List.of(columns.length, columns.length) : layers;
    double weights = (double) columns.length * widths.get(0);
    for (int l = 1; l < widths.size(); l++) {
      weights += (double) widths.get(l - 1) * widths.get(l);
    }
    run.requireMemory(
        Float.BYTES * (COPIES * weights + 2.0 * columns.length * train.rows()),
        Text.format("A network of %,.0f weights", weights),
        "choose narrower layers");
    try (Scope scope = new Scope()) {
      NetworkTraining training = new NetworkTraining(train, columns, scope, run);
      return paper
          ? training.plain(widths, epochs, penalty)
          : training.sparse(widths, epochs, penalty);
    }
  }

  @Override
  protected List<Object> state() {
    return List.of(paper, layers, epochs, penalty, inputs);
  }

  @Override
  public String toString() {
    return Text.format(
        "dnn (%slayers %s, %d epochs, penalty %s%s)",
        paper ? "the paper's, " : "",
        layers.isEmpty() ? "[p, p]" : layers,
        epochs,
        Text.plain(penalty),
        inputs == Integer.MAX_VALUE ? "" : ", " + inputs + " inputs");
  }
}
