package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.predictor.WholeInputs;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Scope;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Any predictor of yours, as a learner.
 *
 * <p>Inputs are doubles in your own units, a row for each example and a column for each feature. A
 * category of three or more levels takes one 0/1 column for each, in sorted order. Predictions have
 * a row for each example, with one number or each class's probability; for two classes the second's
 * alone will do. A row's prediction must not depend on the other rows. Calls never overlap, and an
 * input is valid only during its call.
 */
public final class OwnModel implements Learner {
  private final BiFunction<Dataset, Run, UnaryOperator<INDArray>> source;
  private final boolean trained;

  private OwnModel(BiFunction<Dataset, Run, UnaryOperator<INDArray>> source, boolean trained) {
    this.source = source;
    this.trained = trained;
  }

  /** A model that is fitted already. All rows are held out, so it must have seen none of them. */
  public static OwnModel trained(UnaryOperator<INDArray> model) {
    return new OwnModel((train, run) -> model, true);
  }

  /**
   * A function that fits a model to inputs and targets; a class target comes as one indicator
   * column for each class. Times, counts and grades come as one number, on the scale of the log
   * hazard, log rate or log odds.
   */
  public static OwnModel fittedBy(BiFunction<INDArray, INDArray, UnaryOperator<INDArray>> trainer) {
    return new OwnModel(
        (train, run) -> {
          // The trainer may keep these, so they are left to the garbage collector.
          try (Scope scope = new Scope()) {
            Features x = train.features();
            INDArray inputs = scope.of(Column.restore(x.columns(), x.store().columns()));
            INDArray truth = scope.of(train.target().truth());
            return trainer.apply(inputs.transpose().dup('c'), truth.transpose().dup('c'));
          }
        },
        false);
  }

  @Override
  public Predictor fit(Dataset train, Run run) {
    return new WholeInputs(
        source.apply(Lasso.asNumbers(train, run), run),
        train.features().columns(),
        train.target().family().outputs());
  }

  @Override
  public boolean isTrained() {
    return trained;
  }

  @Override
  public String toString() {
    return trained ? "the caller's trained model" : "the caller's learner";
  }
}
