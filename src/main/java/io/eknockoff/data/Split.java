package io.eknockoff.data;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.Arrays;

/** A seeded division of the rows, stratified by class. Both parts are in ascending order. */
@Internal
public record Split(int[] train, int[] test) {
  /** Gives {@code share} of the rows to the training part. */
  public static Split of(Target target, double share, Run run) {
    int[] order = order(target, run);
    return at(order, 0, (int) (share * order.length + 1e-9), order.length);
  }

  /** Trains on {@code order[from, cut)} and tests on {@code order[cut, to)}. */
  public static Split at(int[] order, int from, int cut, int to) {
    return new Split(
        Arrays.stream(order, from, cut).sorted().toArray(),
        Arrays.stream(order, cut, to).sorted().toArray());
  }

  /** The rows in a random order, every run of which holds each class in proportion. */
  public static int[] order(Target target, Run run) {
    int[] order = Indices.shuffled(target.rows(), run.random("split"));
    if (target.isNumeric()) {
      return order;
    }
    int[] sizes = new int[target.outputs()];
    for (double value : target.values()) {
      sizes[(int) value]++;
    }
    int[] seen = new int[sizes.length];
    double[] place = new double[order.length];
    for (int i = 0; i < order.length; i++) {
      int label = (int) target.values()[order[i]];
      place[i] = (seen[label]++ + 0.5) / sizes[label];
    }
    return Indices.take(order, Indices.order(place));
  }

  /** A fold number for each row, stratified by class. */
  public static int[] folds(Target target, int count, Run run) {
    int[] order = order(target, run.child("folds", 0));
    int[] folds = new int[order.length];
    for (int i = 0; i < order.length; i++) {
      folds[order[i]] = (int) ((long) i * count / order.length);
    }
    return folds;
  }
}
