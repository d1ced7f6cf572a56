package io.eknockoff.data;

import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Environments;
import io.eknockoff.rows.Partition;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;

/** Checks what a caller gives beside a target's values, and puts it in the form that is kept. */
final class TargetChecks {
  private static final double WIDEST = 1e12; // a ratio of weights or exposures that doubles carry
  private static final double LARGEST_COUNT = 1e9; // a float's score still resolves its noise

  private TargetChecks() {}

  private static void oneEach(String target, String what, int given, int rows) {
    if (given != rows) {
      throw new InputException(
          "Target '%s' has %d rows but %s.", target, rows, Text.count(given, what));
    }
  }

  private static void every(
      String target, String what, double[] values, DoublePredicate test, String must) {
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i]) || !test.test(values[i])) {
        throw new InputException(
            "Target '%s' has the %s %s in row %d, which is not %s.",
            target,
            what,
            Double.isFinite(values[i]) ? Text.plain(values[i]) : values[i],
            i + 1,
            must);
      }
    }
  }

  static void counts(String target, double[] counts) {
    every(
        target,
        "count",
        counts,
        y -> y >= 0 && y <= LARGEST_COUNT && y == Math.rint(y),
        "a whole number from 0 to a billion");
  }

  static void positive(String target, String what, double[] values, int rows) {
    oneEach(target, what, values.length, rows);
    every(target, what, values, value -> value > 0, "a positive number");
    DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
    if (range.getMax() / range.getMin() > WIDEST || !Double.isFinite(range.getSum())) {
      throw new InputException(
          "The %ss of target '%s' run from %.3g to %.3g, too far apart to compute with.",
          what, target, range.getMin(), range.getMax());
    }
  }

  /** The weights over their mean; none if they are equal. */
  static float[] weights(String target, double[] weights, int rows) {
    positive(target, "weight", weights, rows);
    double mean = Arrays.stream(weights).average().orElse(1);
    float[] shares = Vectors.floats(Arrays.stream(weights).map(one -> one / mean).toArray());
    return Vectors.isConstant(shares) ? new float[0] : shares;
  }

  static double[] events(String target, double[] times, boolean[] seen) {
    oneEach(target, "event mark", seen.length, times.length);
    every(target, "time", times, time -> time >= 0, "0 or more");
    double[] events = IntStream.range(0, seen.length).mapToDouble(i -> seen[i] ? 1 : 0).toArray();
    int count = (int) Arrays.stream(events).sum();
    if (count < Split.LEAST_FITTED) {
      throw new InputException(
          "Target '%s' has only %s; an analysis needs at least %d.",
          target, Text.count(count, "event"), Split.LEAST_FITTED);
    }
    return events;
  }

  /** The grades that occur, in their order. */
  static List<String> grades(String target, List<String> labels, List<String> order) {
    Set<String> named = new HashSet<>();
    for (String grade : order) {
      if (!named.add(grade)) {
        throw new InputException("The order of target '%s' names '%s' twice.", target, grade);
      }
    }
    Set<String> present = new TreeSet<>(labels);
    List<String> unnamed = present.stream().filter(grade -> !named.contains(grade)).toList();
    if (!unnamed.isEmpty()) {
      throw new InputException(
          "The order of target '%s' lacks these of its grades: %s.", target, Text.list(unnamed));
    }
    return order.stream().filter(present::contains).toList();
  }

  static void fewGrades(String target, int count) {
    if (count > Target.MOST_CLASSES) {
      throw new InputException(
          "Target '%s' has %d different values, too many to be grades.", target, count);
    }
  }

  static Partition clusters(String target, List<?> labels, int rows) {
    oneEach(target, "cluster label", labels.size(), rows);
    Partition clusters = Partition.of(labels);
    if (clusters.count() < Dependence.LEAST_UNITS) {
      throw new InputException(
          "The rows of target '%s' fall into only %s, and %d are needed; adjust for so few as a category.",
          target, Text.count(clusters.count(), "cluster"), Dependence.LEAST_UNITS);
    }
    return clusters;
  }

  static double[] times(String target, double[] times, int rows) {
    oneEach(target, "time", times.length, rows);
    every(target, "time", times, time -> true, "a finite number");
    if (Arrays.stream(times).distinct().limit(2).count() < 2) {
      throw new InputException("All rows of target '%s' have the same time.", target);
    }
    return Arrays.stream(times).map(time -> time + 0.0).toArray();
  }

  static Environments environments(String target, List<String> labels, int atLeast, int rows) {
    oneEach(target, "environment label", labels.size(), rows);
    List<String> names = List.copyOf(new TreeSet<>(labels));
    if (names.size() < 2) {
      throw new InputException("All rows of target '%s' are in one environment.", target);
    }
    if (atLeast < 1 || atLeast > names.size()) {
      throw new InputException(
          "A feature can be asked to matter in 1 to %d environments, not in %d.",
          names.size(), atLeast);
    }
    int[] codes = labels.stream().mapToInt(one -> Collections.binarySearch(names, one)).toArray();
    return new Environments(names, codes, atLeast);
  }
}
