package io.eknockoff.method.loss;

import io.eknockoff.regression.Link;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A target that is a curve of one weighted sum of columns. A column's effect in a row is then its
 * weight times the curve's slope there, and all columns together show that slope far better than a
 * weak one does alone.
 */
record BentIndex(int[] columns, double[] weights, float[] index, Link link) {
  /**
   * One for each of the baseline's linear scores; empty where it shows no bend, and where there is
   * a lack of fit, which is largest where the slope is.
   */
  static List<Optional<BentIndex>> of(Baseline baseline) {
    ColumnStore x = baseline.laws().features().store();
    double[][] weights = baseline.fit().dense(x.width());
    List<WorkingResponse> scores = WorkingResponse.of(baseline.target(), baseline.fit().scores(x));
    return IntStream.range(0, scores.size())
        .mapToObj(
            k ->
                baseline.lacks().get(k).isPresent()
                    ? Optional.<BentIndex>empty()
                    : of(x, baseline.curvatures().get(k).columns(), weights[k], scores.get(k)))
        .toList();
  }

  private static Optional<BentIndex> of(
      ColumnStore x, int[] columns, double[] line, WorkingResponse fit) {
    float[] y = fit.response();
    if (columns.length == 0 || !Link.fit(fit.score(), y, fit::weigh).bent()) {
      return Optional.empty();
    }
    List<float[]> values = List.of(x.columns(columns));
    double[] weights = Link.refined(values, Indices.take(line, columns), y, fit::weigh);
    float[] index = Vectors.combine(weights, values);
    return Optional.of(new BentIndex(columns, weights, index, Link.fit(index, y, fit::weigh)));
  }

  /** The slope in each row without the hidden columns; the masked ones stand at their means. */
  float[] slope(ColumnStore x, int[] hidden, int[] masked, List<NodewiseFit> means) {
    float[] rest = index.clone();
    for (int a = 0; a < columns.length; a++) {
      int place = ArrayUtils.indexOf(masked, columns[a]);
      if (ArrayUtils.contains(hidden, columns[a])) {
        Vectors.axpy((float) -weights[a], x.column(columns[a]), rest);
      }
      if (place >= 0) {
        Vectors.axpy((float) weights[a], means.get(place).mean(x::column, x.rows()), rest);
      }
    }
    return link.slope(rest);
  }
}
