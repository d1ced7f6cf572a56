package io.eknockoff.data;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Some rows of a table, with the identities that their random draws derive from.
 *
 * @param source the table's standardised columns
 * @param positions the rows' places in {@code source}
 * @param target the rows' responses, in the order of {@code positions}
 */
@Internal
public record Rows(float[][] source, int[] positions, long[] ids, Target target) {
  /** Rows of a data set, identified by their places in it. */
  public static Rows of(Dataset data, int[] positions) {
    return new Rows(
        data.features().values(),
        positions,
        Arrays.stream(positions).asLongStream().toArray(),
        data.target().take(positions));
  }

  /** Every row of a table that has no target. */
  public static Rows all(float[][] source) {
    int n = source[0].length;
    return new Rows(
        source,
        Indices.range(n),
        LongStream.range(0, n).toArray(),
        Target.numeric("", new double[n]));
  }

  /** The number of rows. */
  public int size() {
    return positions.length;
  }

  /** A run of these rows. */
  public Rows slice(int from, int to) {
    return take(IntStream.range(from, to).toArray());
  }

  /** Some of these rows. */
  public Rows take(int[] places) {
    return new Rows(
        source,
        Indices.take(positions, places),
        Arrays.stream(places).mapToLong(i -> ids[i]).toArray(),
        target.take(places));
  }

  /** A copy of one column. */
  public float[] column(int column) {
    return Indices.take(source[column], positions);
  }

  /** A copy of several columns. */
  public float[][] columns(int[] columns) {
    return Arrays.stream(columns).mapToObj(this::column).toArray(float[][]::new);
  }
}
