package io.eknockoff.data;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A seeded division of the rows, by their design. Both parts are in ascending order. */
@Internal
public record Split(int[] train, int[] test) {
  /** The fewest rows that can be analysed: two for each of the Lasso's folds. */
  public static final int LEAST_ROWS = 10;

  /** The fewest rows that a model is fitted on: one for each of the Lasso's folds. */
  public static final int LEAST_FITTED = 5;

  private static final int KEYED = 256; // columns; enough to tell rows with one target apart
  private static final double ROUNDING = 1e-9; // so that 0.29 of 100 rows is 29

  /** Gives {@code share} of the rows to the training part. */
  public static Split of(Target target, double share, Run run) {
    return at(target.places(run), (int) (share * target.rows() + ROUNDING), target.rows());
  }

  /** The same, refused unless both parts have enough rows. */
  public static Split checked(Target target, double share, int leastTest, Run run) {
    Split split = of(target, share, run);
    if (split.train.length < LEAST_FITTED || split.test.length < leastTest) {
      throw new InputException(
          "A training share of %s leaves %d of the %d rows for training and %d for testing, which is too few.",
          Text.plain(share), split.train.length, target.rows(), split.test.length);
    }
    return split;
  }

  /** Trains on the places below {@code cut}, and tests on those from there to {@code end}. */
  public static Split at(int[] places, int cut, int end) {
    return new Split(
        Indices.where(places.length, i -> places[i] < cut),
        Indices.where(places.length, i -> places[i] >= cut && places[i] < end));
  }

  /** A fold number for each row. */
  public static int[] folds(Target target, int count, Run run) {
    return folds(target.places(run.child("folds", 0)), count);
  }

  private static int[] folds(int[] places, int count) {
    return Arrays.stream(places)
        .map(place -> (int) ((long) place * count / places.length))
        .toArray();
  }

  /** A fold number for each row that stays the same if the rows are shuffled. */
  public static int[] foldsByContent(ColumnStore x, Target target, int count) {
    return folds(placesByContent(x, target), count);
  }

  /** The rows in the order of which those folds are stretches. */
  public static int[] orderByContent(ColumnStore x, Target target) {
    return Indices.order(Arrays.stream(placesByContent(x, target)).asDoubleStream().toArray());
  }

  private static int[] placesByContent(ColumnStore x, Target target) {
    double[] keys = new double[x.rows()];
    for (int j : Indices.spread(KEYED, x.width())) {
      Vectors.axpy(1 + Run.uniform(0, j), x.column(j), keys);
    }
    int[] byKey = Indices.order(keys);
    int[] order = Indices.take(byKey, Indices.order(Indices.take(target.values(), byKey)));
    int[] sorted = target.take(order).places(Run.seeded(0).child("folds", 0));
    int[] places = new int[order.length];
    IntStream.range(0, order.length).forEach(i -> places[order[i]] = sorted[i]);
    return places;
  }
}
