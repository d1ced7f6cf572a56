package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.predictor.TermSum;
import io.eknockoff.learner.trees.Boosting;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.runtime.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gradient-boosted trees from XGBoost, for every kind of target. Immutable.
 *
 * <p>A wide table is screened to its most promising columns, and once more for what the first trees
 * left unexplained. The number of trees is chosen on a fifth of the training rows. The fit is the
 * same on any number of threads. It needs {@code xgboost4j} on the class path.
 */
public final class Trees extends Value implements Learner {
  private static final int MOST_DEPTH =
      10; // a tree then has a thousand leaves, each a term to score
  private static final int MOST_ROUNDS = 500; // at XGBoost's usual rate, more gain little

  private final int depth;
  private final int inputs;

  private Trees(int depth, int inputs) {
    this.depth = depth;
    this.inputs = inputs;
  }

  /** Trees of depth 3 on 64 screened columns. */
  public static Trees withDefaults() {
    // Deeper trees, and more columns, mostly fit noise on tables of a few thousand rows.
    return new Trees(3, 64);
  }

  /** The most splits from a tree's root to a leaf, up to 10. */
  public Trees withDepth(int splits) {
    if (Require.atLeast("The depth", splits, 1) > MOST_DEPTH) {
      throw new InputException("The depth must be at most %d, not %d.", MOST_DEPTH, splits);
    }
    return new Trees(splits, inputs);
  }

  /** How many columns screening keeps at first. */
  public Trees withInputs(int count) {
    return new Trees(depth, Require.atLeast("The number of inputs", count, 1));
  }

  @Override
  public Predictor fit(Dataset train, Run run) {
    Predictor first = grow(null, train, run);
    return train.features().columns().size() <= inputs ? first : grow(first, train, run);
  }

  @Override
  public Predictor refit(Predictor earlier, Dataset train, Run run) {
    return grow(earlier, train, run);
  }

  private Predictor grow(@Nullable Predictor earlier, Dataset train, Run run) {
    if (Boosting.absence().isPresent()) {
      throw new InputException("Trees cannot be fitted, because %s.", Boosting.absence().get());
    }
    Features features = train.features();
    Target target = train.target();
    // Trees use nearly all that they are given, so the table is screened anew for the target too.
    int[] columns = Screening.choose(features, target.standardised(), new int[0], inputs, run);
    if (earlier != null) {
      columns =
          Screening.choose(features, Screening.residuals(earlier, train), columns, inputs, run);
    }
    float[][] start = target.constant();
    TermSum model = new TermSum(start.length);
    for (int k = 0; k < start.length; k++) {
      model.add(k, Term.ONE, start[k][0]);
    }
    new Boosting(depth, MOST_ROUNDS).grow(model, train, columns, start, run);
    return model.predictor(target);
  }

  @Override
  protected List<Object> state() {
    return List.of(depth, inputs);
  }

  @Override
  public String toString() {
    return Text.format("trees (depth %d, %d inputs)", depth, inputs);
  }
}
