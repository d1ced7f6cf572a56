package io.eknockoff.data;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.Arrays;

/** A seeded division of the rows, by their design. Both parts are in ascending order. */
@Internal
public record Split(int[] train, int[] test) {
  /** The fewest rows that can be analysed: two for each of the Lasso's folds. */
  public static final int LEAST_ROWS = 10;

  /** The fewest rows that a model is fitted on: one for each of the Lasso's folds. */
  public static final int LEAST_FITTED = 5;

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
    int[] places = target.places(run.child("folds", 0));
    return Arrays.stream(places)
        .map(place -> (int) ((long) place * count / places.length))
        .toArray();
  }
}
