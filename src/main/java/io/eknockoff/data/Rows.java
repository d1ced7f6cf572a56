package io.eknockoff.data;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.ColumnStore;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A view of some rows of a store, with the identities that their random draws derive from.
 *
 * @param positions the rows' places in {@code source}
 * @param target the rows' responses, in the order of {@code positions}
 */
@Internal
public record Rows(ColumnStore source, int[] positions, long[] ids, Target target)
    implements ColumnStore {
  /** Rows of a data set, identified by their places in it. */
  public static Rows of(Dataset data, int[] positions) {
    return all(data.features().store(), data.target()).take(positions);
  }

  /** Every row of a store that has no target. */
  public static Rows all(ColumnStore source) {
    return all(source, Target.numeric("", new double[source.rows()]));
  }

  /** Every row of a store. */
  public static Rows all(ColumnStore source, Target target) {
    int n = source.rows();
    return new Rows(source, Indices.range(n), LongStream.range(0, n).toArray(), target);
  }

  @Override
  public int rows() {
    return positions.length;
  }

  @Override
  public int width() {
    return source.width();
  }

  @Override
  public float[] column(int column) {
    return Indices.take(source.column(column), positions);
  }

  /** Copies a column into an array. */
  public void gather(float[] into, int column) {
    float[] all = source.column(column);
    for (int i = 0; i < into.length; i++) {
      into[i] = all[positions[i]];
    }
  }

  @Override
  public Rows take(int[] places) {
    long[] taken = Arrays.stream(places).mapToLong(i -> ids[i]).toArray();
    return new Rows(source, Indices.take(positions, places), taken, target.take(places));
  }

  /** At most so many rows, from one of them on. */
  public Rows slice(int from, int most) {
    return take(IntStream.range(from, Math.min(rows(), from + most)).toArray());
  }
}
