package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.regression.Term;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Finds the features whose curved dependence on other columns moves the target far more than their
 * own variation does. A straight effect is the same along both. A copy of a curve has an effect
 * only along the curve, and is selected for what its model misses of that.
 */
final class CurvedCopies {

  private static final double WEAKER =
      0.67; // their ratio; a slight bend in a true effect seldom gives less

  private CurvedCopies() {}

  /** The doubt about those among some units, given their columns' means. */
  static List<Doubt> among(Baseline baseline, List<Unit> units, List<List<NodewiseFit>> means) {
    ColumnStore x = baseline.laws().features().store();
    double[][] weights = baseline.fit().dense(x.width());
    int[] curved = Term.columnsOf(baseline.terms());
    int[] suspects =
        Indices.where(
            units.size(),
            u ->
                units.get(u).columns().length == 1
                    && means.get(u).get(0).strained()
                    && means.get(u).get(0).strong() > 0
                    && !ArrayUtils.contains(curved, units.get(u).columns()[0]));
    Set<String> found = new LinkedHashSet<>();
    List<WorkingResponse> scores = WorkingResponse.of(baseline.target(), baseline.fit().scores(x));
    for (int k = 0; k < scores.size() && suspects.length > 0; k++) {
      WorkingResponse fit = scores.get(k);
      float[] levelled = baseline.curvatures().get(k).levelled(x, fit, fit::weigh);
      for (int u : suspects) {
        int column = units.get(u).columns()[0];
        float[] effect = levelled.clone();
        Vectors.axpy((float) weights[k][column], x.column(column), effect);
        if (weights[k][column] != 0 && isCopy(x, column, means.get(u).get(0), effect, fit)) {
          found.add(units.get(u).name());
        }
      }
    }
    return Doubt.about(
        List.copyOf(found),
        "some of these features may only copy a curve or product of other columns",
        "These features follow a curve or product of other columns, and the target goes with that more than with the features themselves, so they may be selected falsely; leave them out and run again");
  }

  private static boolean isCopy(
      ColumnStore x, int column, NodewiseFit mean, float[] effect, WorkingResponse fit) {
    float[] fitted = mean.mean(x::column, x.rows());
    List<float[]> vectors =
        new ArrayList<>(
            List.of(fitted, Vectors.minus(x.column(column), fitted), Vectors.ones(x.rows())));
    Collections.addAll(vectors, x.columns(mean.neighbours()));
    vectors.add(effect);
    List<float[]> weighted = vectors.stream().map(fit::weigh).toList();
    ForwardSelection apart = new ForwardSelection(weighted, vectors.size() - 1);
    List<float[]> together = new ArrayList<>(weighted.subList(1, weighted.size()));
    together.set(0, fit.weigh(x.column(column)));
    double gain = new ForwardSelection(together, together.size() - 1).rss() - apart.rss();
    double[] slopes = apart.weights();
    return gain * x.rows() > Tails.CHI_SQUARED_999 * apart.rss() && slopes[1] / slopes[0] < WEAKER;
  }
}
