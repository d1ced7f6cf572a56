package io.eknockoff.diagnostics;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Signs that a data set is not what a selection assumes: a column that gives the target away, or
 * repeated rows.
 */
@Internal
public final class DataWarnings {
  private static final double GIVEN_AWAY = 0.998; // of the variance: a correlation of 0.999
  private static final int RANKED = 3; // columns that are sorted to find a monotone copy
  private static final float RANKED_SHARE = 0.2f; // which even an exponential one explains
  private static final int LEAST_ROWS = 30; // fewer may be in order by chance
  private static final int FIRST_COLUMNS = 8; // nearly every table's rows differ within these

  private DataWarnings() {}

  /** The warnings, whatever the method. */
  public static List<String> of(Features features, Target target) {
    List<String> leaks = target.rows() < LEAST_ROWS ? List.of() : leaks(features, target);
    List<String> warnings =
        new ArrayList<>(
            Text.naming(
                "These columns give the target away and may hide the others; exclude them unless that is intended",
                leaks));
    long repeated = repeatedRows(features.store(), target.values());
    if (repeated > 0) {
      warnings.add(
          Text.format(
              "%d of %d rows repeat an earlier row exactly; if they are copies, remove them, because the guarantee assumes independent rows.",
              repeated, target.rows()));
    }
    return warnings;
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

  private static long repeatedRows(ColumnStore x, double[] target) {
    long[] hashes = Arrays.stream(target).mapToLong(Double::doubleToLongBits).toArray();
    long repeated = 1;
    for (int j = 0; j < x.width() && repeated > 0; j++) {
      float[] column = x.column(j);
      Arrays.setAll(hashes, i -> Run.mix(hashes[i], Float.floatToIntBits(column[i])));
      if (j + 1 == x.width() || (j >= FIRST_COLUMNS && Integer.bitCount(j) == 1)) {
        long[] sorted = Arrays.stream(hashes).sorted().toArray();
        repeated =
            IntStream.range(1, sorted.length).filter(i -> sorted[i] == sorted[i - 1]).count();
      }
    }
    return repeated;
  }
}
