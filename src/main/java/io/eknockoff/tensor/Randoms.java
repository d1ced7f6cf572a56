package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.SplitMix;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.transforms.custom.BitwiseAnd;
import org.nd4j.linalg.api.ops.impl.transforms.custom.BitwiseXor;
import org.nd4j.linalg.api.ops.impl.transforms.custom.RShiftBits;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * Random numbers that depend on a seed and a row's identity alone, made on the backend by integer
 * operations. So they are the same in any block of rows, and on any backend. ND4J's own generator
 * is neither.
 */
@Internal
public final class Randoms {
  // A normal's angle is one of 4096, so a loop can look it up; every lower moment is still exact.
  private static final int ANGLE_BITS = 12;
  private static final int ANGLES = 1 << ANGLE_BITS;
  private static final double TURN = 2 * Math.PI / ANGLES;
  private static final double[] COSINES =
      IntStream.range(0, ANGLES).mapToDouble(k -> Math.cos((k + 0.5) * TURN)).toArray();

  private Randoms() {}

  /** {@link Run#uniform} as doubles, a row for each stream and a column for each identity. */
  public static INDArray uniforms(long[] streams, INDArray ids, Scope scope) {
    try (Scope step = new Scope()) {
      INDArray top = shifted(bits(streams, ids, step), SplitMix.SPARE_BITS, step);
      return scope.copy(top, DataType.DOUBLE).muli(0x1p-53);
    }
  }

  /** So many rows of standard normal floats, by Box and Muller's transform, for each identity. */
  public static INDArray normals(long seed, int count, INDArray ids, Scope scope) {
    int pairs = (count + 1) / 2;
    long n = ids.length();
    INDArray both = scope.empty(DataType.FLOAT, pairs, 2 * n);
    try (Scope step = new Scope()) {
      long[] streams = LongStream.range(0, pairs).map(pair -> Run.mix(seed, pair)).toArray();
      INDArray bits = bits(streams, ids, step);
      INDArray radius = step.copy(shifted(bits, ANGLE_BITS, step), DataType.DOUBLE);
      Transforms.sqrt(Transforms.log(radius.addi(0.5).muli(0x1p-52), false).muli(-2), false);
      INDArray angle =
          step.copy(masked(bits, ANGLE_BITS, step), DataType.DOUBLE).addi(0.5).muli(TURN);
      Tensors.columns(both, 0, n).assign(Transforms.cos(step.copy(angle), false).muli(radius));
      Tensors.columns(both, n, 2 * n).assign(Transforms.sin(angle, false).muli(radius));
    }
    return inRows(both, count);
  }

  /** The same numbers from a loop, which is faster on the CPU. */
  public static INDArray normals(long seed, int count, long[] ids, Scope scope) {
    return inRows(
        scope.filled(
            (count + 1) / 2, 2 * ids.length, (row, pair) -> fill(Run.mix(seed, pair), ids, row)),
        count);
  }

  private static void fill(long stream, long[] ids, float[] pair) {
    long key = SplitMix.key(stream);
    for (int i = 0; i < ids.length; i++) {
      long bits = SplitMix.bits(key, ids[i]);
      double radius = Math.sqrt(-2 * Math.log(((bits >>> ANGLE_BITS) + 0.5) * 0x1p-52));
      pair[i] = (float) (radius * COSINES[(int) bits & (ANGLES - 1)]);
      pair[ids.length + i] = (float) (radius * COSINES[((int) bits - ANGLES / 4) & (ANGLES - 1)]);
    }
  }

  private static INDArray inRows(INDArray pairs, int count) {
    return Tensors.rows(pairs.reshape('c', 2 * pairs.size(0), pairs.size(1) / 2), 0, count);
  }

  private static INDArray bits(long[] streams, INDArray ids, Scope scope) {
    long[] keys = Arrays.stream(streams).map(SplitMix::key).toArray();
    INDArray z = scope.zeros(DataType.INT64, keys.length, ids.length());
    Broadcasts.ADD.eachRow(z, scope.copy(ids).muli(scope.whole(SplitMix.STEP)));
    Broadcasts.ADD.eachColumn(z, scope.whole(keys).reshape('c', keys.length, 1));
    for (SplitMix.Round round : SplitMix.ROUNDS) {
      try (Scope step = new Scope()) {
        Nd4j.exec(new BitwiseXor(z, shifted(z, round.shift(), step), z));
        z.muli(step.whole(round.factor()));
      }
    }
    return z;
  }

  /** z >>> by. ND4J's shift repeats the sign, so those bits are masked away. */
  private static INDArray shifted(INDArray z, int by, Scope scope) {
    INDArray result = scope.empty(DataType.INT64, z.size(0), z.size(1));
    Nd4j.exec(new RShiftBits(z, scope.whole(by), result));
    return masked(result, Long.SIZE - by, scope);
  }

  /** Keeps so many of the lowest bits, in place. */
  private static INDArray masked(INDArray z, int bits, Scope scope) {
    return Nd4j.exec(new BitwiseAnd(z, scope.whole(-1L >>> (Long.SIZE - bits)), z))[0];
  }
}
