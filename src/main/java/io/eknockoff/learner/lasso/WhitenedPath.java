package io.eknockoff.learner.lasso;

import io.eknockoff.data.Target;
import io.eknockoff.regression.WhitenedTable;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The Lasso by generalised least squares: a {@link LassoPath} on the {@link WhitenedTable}, with
 * its fits on the scale of the given one. Each column is so penalised by its own standard error.
 * For a target that is no number, the response is the working one at an earlier fit.
 */
@Internal
public final class WhitenedPath implements PenaltyPath {
  private final WhitenedTable table;
  private final WhitenedTable.Standardised response;
  private final LassoPath path;

  /** With the arguments of a {@link LassoPath}. */
  public WhitenedPath(ColumnStore x, WorkingResponse working, int[] free, int[] folds, Run run) {
    table = new WhitenedTable(x, working.metric(), run);
    response = table.of(working.response());
    path =
        new LassoPath(
            table.store(),
            Target.numeric("", Vectors.doubles(response.values())),
            free,
            folds,
            run);
  }

  private LinearFit outer(LinearFit fit) {
    double[] restored = table.restore(fit.columns(), fit.weights()[0], response);
    return new LinearFit(
        fit.columns(),
        new double[][] {ArrayUtils.remove(restored, 0)},
        new double[] {restored[0]},
        fit.penalty());
  }

  private LinearFit inner(LinearFit fit) {
    double[] weights = new double[fit.columns().length];
    Arrays.setAll(
        weights,
        a -> fit.weights()[0][a] * table.column(fit.columns()[a]).scale() / response.scale());
    return new LinearFit(fit.columns(), new double[][] {weights}, new double[1], fit.penalty());
  }

  @Override
  public PenaltyPath shallow() {
    path.shallow();
    return this;
  }

  @Override
  public LinearFit crossValidate(int count) {
    return outer(path.crossValidate(count));
  }

  @Override
  public double explained() {
    return path.explained();
  }

  @Override
  public LinearFit admitting(LinearFit fit, double z) {
    return outer(path.admitting(inner(fit), z));
  }

  @Override
  public List<LinearFit> without(LinearFit fit, List<int[]> sets, boolean exact) {
    return path.without(inner(fit), sets, exact).stream().map(this::outer).toList();
  }
}
