package io.eknockoff.knockoff;

import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.diagnostics.Normality;
import io.eknockoff.importance.Replacer;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * A source of knockoffs, fitted once for any number of draws and targets.
 *
 * @param units the units that get knockoffs; all other columns are conditioned on
 * @param source a sampler of some of them
 * @param gaussian whether the draws are normal whatever the features are
 * @param details how they are made, in words
 */
@Internal
public record Knockoffs(
    Features features,
    List<Unit> units,
    BiFunction<List<Unit>, Run, Replacer> source,
    boolean gaussian,
    Map<String, String> details) {
  private static final int BLOCK_CELLS = 1 << 23; // 32 MB of the table are drawn for at once
  private static final int CHECKED = 300; // leading columns; the check costs their number squared
  private static final int LEAST_ROWS = 256; // a thinner product runs far below the BLAS's rate

  /** A sampler of some of the units. */
  public Replacer of(List<Unit> some, Run run) {
    return some.isEmpty()
        ? new GivenKnockoffs(new float[0][])
        : source.apply(some, run.child("knockoffs", 0));
  }

  /** One draw for all units, beside the features, on some rows. */
  public AugmentedDesign draw(int[] rows, Run run) {
    Replacer replacer = of(units, run);
    float[][] copies = new float[Unit.columnsOf(units).length][rows.length];
    Rows all = Rows.all(features.store()).take(rows);
    int stride = Math.max(LEAST_ROWS, BLOCK_CELLS / all.width());
    for (int from = 0; from < rows.length; from += stride) {
      run.progress("Knockoffs", from, rows.length);
      try (Scope step = new Scope()) {
        float[][] part = Tensors.floats(replacer.draw(all.slice(from, stride), step));
        for (int j = 0; j < part.length; j++) {
          System.arraycopy(part[j], 0, copies[j], from, part[j].length);
        }
      }
    }
    return AugmentedDesign.of(
        features.take(rows).store(), units, features.adjustedColumns(), copies);
  }

  /** The doubt if Gaussian knockoffs stand in for units that are plainly not Gaussian. */
  public List<Doubt> misfit(List<Unit> some) {
    return gaussian ? Normality.doubts(features, some) : List.of();
  }

  /** That doubt, or else the one that a draw raises if it can be told from the features. */
  public List<Doubt> doubts(AugmentedDesign pairs) {
    List<Doubt> misfit = misfit(pairs.units());
    return !misfit.isEmpty()
        ? misfit
        : Doubt.when(
            !pairs.check(CHECKED).passes(),
            "the knockoffs can be told from the features",
            "The knockoffs can be told from the features, so the error rate may exceed its level; try another sampler, or method loss.");
  }
}
