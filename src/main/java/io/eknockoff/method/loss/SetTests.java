package io.eknockoff.method.loss;

import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Run;
import java.util.List;

/** Tests on all rows that can leave a whole set of columns unseen. */
interface SetTests {

  /**
   * For each set of columns, the p-value of its first given the columns outside it, as if it had
   * been chosen in advance.
   *
   * @param masked the first, and then the others that the curved controls are made of
   * @param means of those, given the columns outside the set
   */
  List<Double> testFirsts(
      List<int[]> sets, List<int[]> masked, List<List<NodewiseFit>> means, Run run);
}
