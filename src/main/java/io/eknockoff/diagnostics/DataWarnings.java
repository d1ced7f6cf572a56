package io.eknockoff.diagnostics;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** Finds the columns that give the target away. */
@Internal
public final class DataWarnings {
  private static final double GIVEN_AWAY = 0.998; // of the variance: a correlation of 0.999
  private static final int RANKED = 3; // columns that are sorted to find a monotone copy
  private static final float RANKED_SHARE = 0.2f; // which even an exponential one explains
  private static final int LEAST_ROWS = 30; // fewer may be in order by chance

  private DataWarnings() {}

  /** The warnings, whatever the method. */
  public static List<String> of(Features features, Target target) {
    List<String> leaks = target.rows() < LEAST_ROWS ? List.of() : leaks(features, target);
    return Text.naming(
        "These columns give the target away and may hide the others; exclude them unless that is intended",
        leaks);
  }

  private static List<String> leaks(Features features, Target target) {
    ColumnStore x = features.store();
    float[][] response = target.standardised();
    float[][] products = x.products(response);
    float[] explained = new float[x.width()];
    for (int k = 0; k < response.length; k++) {
      float share = (float) (1 / Vectors.dot(response[k], response[k]) / target.rows());
      Vectors.axpy(share, Vectors.times(products[k], products[k]), explained);
    }
    int[] closest = Indices.largest(explained, RANKED, RANKED_SHARE);
    IntPredicate leaking =
        j ->
            explained[j] > GIVEN_AWAY
                || (ArrayUtils.contains(closest, j) && isMonotone(x.column(j), target));
    return features.units().stream().filter(unit -> unit.has(leaking)).map(Unit::name).toList();
  }

  /** Whether sorting by the column sorts a numeric target, or separates the classes. */
  private static boolean isMonotone(float[] column, Target target) {
    int[] order = Indices.order(Vectors.doubles(column));
    double[] y = Indices.take(target.values(), order);
    long rises = IntStream.range(1, y.length).filter(i -> y[i] > y[i - 1]).count();
    long falls = IntStream.range(1, y.length).filter(i -> y[i] < y[i - 1]).count();
    IntPredicate tied = i -> y[i] != y[i - 1] && column[order[i]] == column[order[i - 1]];
    return IntStream.range(1, y.length).noneMatch(tied)
        && (rises == 0 || falls == 0 || rises + falls < target.family().outputs());
  }
}
