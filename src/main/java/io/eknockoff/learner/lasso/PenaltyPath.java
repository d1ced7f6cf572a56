package io.eknockoff.learner.lasso;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.Internal;
import java.util.List;
import java.util.Optional;

/** The Lasso's fits to one table and target, along its penalties. */
@Internal
public interface PenaltyPath {
  /**
   * Ends the path where inner products stop resolving it: beyond that, close columns take very
   * long.
   */
  PenaltyPath shallow();

  /**
   * The path of the same response with other free columns, if it can start from this one's work.
   */
  default Optional<PenaltyPath> freeing(Target target, int[] free) {
    return Optional.empty();
  }

  /** The fit on all rows with the least held-out loss, among so many penalties in a factor 1000. */
  LinearFit crossValidate(int count);

  /** The share of a constant prediction's held-out loss that the chosen fit removes. */
  double explained();

  /** The fit, at a lower penalty if its own keeps out a column whose z-score is this large. */
  LinearFit admitting(LinearFit fit, double z);

  /**
   * For each set of columns, the fit on all rows without them, at the same penalty.
   *
   * @param exact false if, in a very wide table, the columns that have come close to entering will
   *     do
   */
  List<LinearFit> without(LinearFit fit, List<int[]> sets, boolean exact);
}
