package io.eknockoff.method;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Signs that a data set is not what a selection assumes: a column that gives the target away, or
 * repeated rows.
 */
final class Audit {
  private static final double GIVEN_AWAY = 0.998;
  private static final int RANKED = 3;
  private static final int LEAST_ROWS = 30;

  private Audit() {}

  static List<String> of(Features features, Design design, Target target) {
    List<String> warnings = new ArrayList<>();
    List<String> leaks = target.rows() < LEAST_ROWS ? List.of() : leaks(features, design, target);
    if (!leaks.isEmpty()) {
      warnings.add(
          "These columns give the target away and will hide the others; exclude them unless that is intended: "
              + Text.list(leaks)
              + ".");
    }
    long repeated = repeatedRows(features.values(), target.values());
    if (repeated > 0) {
      warnings.add(
          Text.format(
              "%d of %d rows repeat an earlier row exactly; if they are copies, remove them, because the guarantee assumes independent rows.",
              repeated, target.rows()));
    }
    return warnings;
  }

  private static List<String> leaks(Features features, Design design, Target target) {
    float[][] response = target.standardised();
    float[][] products = design.products(response);
    float[] explained = new float[design.width()];
    for (int k = 0; k < response.length; k++) {
      Vectors.axpy(
          (float) (1 / Vectors.dot(response[k], response[k]) / target.rows()),
          Vectors.times(products[k], products[k]),
          explained);
    }
    int[] closest = Indices.largest(explained, RANKED, 0.2f);
    return features.units().stream()
        .filter(
            unit ->
                Arrays.stream(unit.columns())
                    .anyMatch(
                        j ->
                            explained[j] > GIVEN_AWAY
                                || (Indices.contains(closest, j)
                                    && isMonotone(design.columns()[j], target))))
        .map(Unit::name)
        .toList();
  }

  /** Whether sorting by the column sorts a numeric target, or separates the classes. */
  private static boolean isMonotone(float[] column, Target target) {
    int[] order = Indices.order(Vectors.doubles(column));
    double[] y = Indices.take(target.values(), order);
    long rises = IntStream.range(1, y.length).filter(i -> y[i] > y[i - 1]).count();
    long falls = IntStream.range(1, y.length).filter(i -> y[i] < y[i - 1]).count();
    boolean tied =
        IntStream.range(1, y.length)
            .anyMatch(i -> y[i] != y[i - 1] && column[order[i]] == column[order[i - 1]]);
    return !tied && (rises == 0 || falls == 0 || rises + falls < target.outputs());
  }

  private static long repeatedRows(float[][] columns, double[] target) {
    long[] hashes = Arrays.stream(target).mapToLong(Double::doubleToLongBits).toArray();
    long repeated = 1;
    // Nearly every table shows within a few columns that its rows differ.
    for (int from = 0; from < columns.length && repeated > 0; from = 4 * from + 8) {
      for (int j = from; j < Math.min(columns.length, 4L * from + 8); j++) {
        for (int i = 0; i < hashes.length; i++) {
          hashes[i] = Run.mix(hashes[i], Float.floatToIntBits(columns[j][i]));
        }
      }
      long[] sorted = Arrays.stream(hashes).sorted().toArray();
      repeated = IntStream.range(1, sorted.length).filter(i -> sorted[i] == sorted[i - 1]).count();
    }
    return repeated;
  }
}
