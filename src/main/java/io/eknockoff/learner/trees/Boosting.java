package io.eknockoff.learner.trees;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.family.Family;
import io.eknockoff.family.Likelihood;
import io.eknockoff.learner.predictor.TermSum;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Gradient boosting under any family's loss, with the number of rounds chosen on a fifth of the
 * rows. The trees use no random numbers and each grows on one thread, so a fit always repeats.
 */
@Internal
public record Boosting(int depth, int mostRounds) {
  private static final int FOLDS = 5; // of which one decides when to stop
  private static final int PATIENCE =
      20; // rounds without a better loss; at this rate, two halvings
  private static final float LEAST_WEIGHT = 1e-6f; // of a row whose class seems certain

  /** Why XGBoost cannot be used; empty if it can. */
  public static Optional<String> absence() {
    return Library.ABSENCE;
  }

  /** Loads the library when first asked. */
  private static final class Library {
    static final Optional<String> ABSENCE = load();

    private Library() {}

    private static Optional<String> load() {
      try {
        Xgboost.check();
        return Optional.empty();
      } catch (NoClassDefFoundError e) {
        return Optional.of(
            "XGBoost (xgboost4j, with Kryo and Commons Logging) is not on the class path");
      } catch (LinkageError e) {
        return Optional.of("XGBoost's native library, which needs OpenMP, cannot be loaded");
      }
    }
  }

  /**
   * Adds trees on some columns to a model.
   *
   * @param start the model's scores so far
   */
  public void grow(TermSum model, Dataset train, int[] inputs, float[][] start, Run run) {
    ColumnStore x = train.features().store();
    int[] folds = Split.foldsByContent(x, train.target(), FOLDS);
    run.requireMemory(
        4.0 * Float.BYTES * x.rows() * inputs.length * start.length,
        Text.format("Trees on %,d rows by %,d columns", x.rows(), inputs.length),
        "allow more memory, or use fewer inputs");
    List<Xgboost> boosters = new ArrayList<>();
    try {
      boolean[] held = new boolean[folds.length];
      Arrays.stream(Indices.where(folds.length, i -> folds[i] == 0)).forEach(i -> held[i] = true);
      Stream.of(start).forEach(score -> boosters.add(new Xgboost(x, inputs, depth)));
      int rounds = boost(boosters, train.target(), start, held, mostRounds, run);
      if (rounds > 0) {
        boosters.forEach(Xgboost::restart);
        boost(boosters, train.target(), start, new boolean[held.length], rounds, run);
        for (int k = 0; k < start.length; k++) {
          boosters.get(k).addTo(model, k);
        }
      }
    } finally {
      boosters.forEach(Xgboost::close);
    }
  }

  /**
   * Boosts on the rows that are not held out, and returns the best number of rounds for those that
   * are.
   */
  private static int boost(
      List<Xgboost> boosters, Target target, float[][] start, boolean[] held, int most, Run run) {
    Family family = target.family();
    float[][] response = target.response();
    int[] scored = Indices.where(held.length, i -> held[i]);
    float[][] scores = start.clone();
    float[] weights = target.weights();
    float[] fitted = weights.clone();
    Arrays.stream(scored).forEach(i -> fitted[i] = 0);
    ToDoubleFunction<Likelihood> loss =
        fit -> Arrays.stream(scored).mapToDouble(i -> weights[i] * fit.loss(i)).sum();
    Likelihood fit = family.at(start, response, fitted);
    double least = loss.applyAsDouble(fit);
    int best = 0;
    for (int round = 1;
        round <= most && (scored.length == 0 || round <= best + PATIENCE);
        round++) {
      run.progress("Trees", round, most);

      // On one thread, because XGBoost keeps its running sums for each thread, and rounds them
      // differently.
      for (int k = 0; k < scores.length; k++) {
        float[] gradient = Vectors.scale(Vectors.times(fit.residual(k), fitted), -1);
        float[] weight = fit.variances(k).clone();
        for (int i = 0; i < held.length; i++) {
          weight[i] = fitted[i] * Math.max(LEAST_WEIGHT, weight[i]);
        }
        scores[k] = boosters.get(k).add(gradient, weight);
        Vectors.axpy(1, start[k], scores[k]);
      }
      fit = family.at(scores.clone(), response, fitted);
      double now = loss.applyAsDouble(fit);
      best = now < least ? round : best;
      least = Math.min(least, now);
    }
    return best;
  }
}
