package io.eknockoff.method.loss;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.Fixtures;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PilesTest {
  private static final double[] NORMAL = Fixtures.columns(2000, 1, 0, 1)[0];

  private static List<Integer> sizes(IntToDoubleFunction value) {
    return Piles.of(
            Vectors.floats(IntStream.range(0, NORMAL.length).mapToDouble(value).toArray()),
            new BitSet())
        .stream()
        .map(BitSet::cardinality)
        .toList();
  }

  @Test
  void aFloorIsAPileAlsoAmongRoundedValues() {
    int below = (int) Arrays.stream(NORMAL).filter(value -> value < -0.5).count();
    assertThat(sizes(i -> NORMAL[i] < -0.5 ? -1 : Math.rint(20 * NORMAL[i]) / 20))
        .containsExactly(below);
  }

  @Test
  void theFloorsOfBatchesMayLieSideBySide() {
    assertThat(sizes(i -> NORMAL[i] < 0 ? -1 - i % 3 : NORMAL[i])).hasSize(3);
  }

  @Test
  void thePeakOfASkewedRoundedColumnIsNone() {
    assertThat(sizes(i -> Math.rint(Math.exp(1.5 * NORMAL[i])))).isEmpty();
  }
}
