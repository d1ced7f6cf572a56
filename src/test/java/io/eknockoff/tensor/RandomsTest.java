package io.eknockoff.tensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.SplitMix;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;
import org.junit.jupiter.api.Test;

class RandomsTest {
  @Test
  void theBitsAreThoseOfJavasSplitMix() {
    SplittableRandom random = new SplittableRandom(42);
    for (int index = 1; index < 5; index++) {
      assertThat(SplitMix.bits(42, index)).isEqualTo(random.nextLong());
    }
  }

  @Property(tries = 60, seed = "1")
  void theBackendMakesTheNumbersThatJavaMakes(
      @ForAll @Size(min = 1, max = 4) long[] streams,
      @ForAll @Size(min = 1, max = 5) long[] ids,
      @ForAll @IntRange(min = 1, max = 5) int count) {
    try (Scope scope = new Scope()) {
      assertThat(Tensors.doubles(Randoms.uniforms(streams, scope.whole(ids), scope)))
          .isDeepEqualTo(
              Matrices.of(streams.length, ids.length, (s, i) -> Run.uniform(streams[s], ids[i])));
      float[][] loop = Tensors.floats(Randoms.normals(streams[0], count, ids, scope));
      float[][] tensor =
          Tensors.floats(Randoms.normals(streams[0], count, scope.whole(ids), scope));
      assertThat(tensor).hasDimensions(count, ids.length);
      for (int j = 0; j < count; j++) {
        assertThat(tensor[j]).containsExactly(loop[j], within(1e-6f));
      }
    }
  }

  @Test
  void normalsAreNormalIntoTheirTailsAndIndependent() {
    int n = 500_000;
    try (Scope scope = new Scope()) {
      double[][] z =
          Tensors.doubles(Randoms.normals(3, 4, LongStream.range(0, n).toArray(), scope));
      double[] all = Stream.of(z).flatMapToDouble(Arrays::stream).toArray();
      double distance =
          new KolmogorovSmirnovTest().kolmogorovSmirnovStatistic(new NormalDistribution(), all);
      assertThat(distance * Math.sqrt(all.length)).isLessThan(1.95); // the test's 0.001 point
      // P(|Z| > 4) = 6.334e-5, so 127 are expected, with a standard deviation of 11.
      assertThat(Arrays.stream(all).filter(v -> Math.abs(v) > 4).count()).isBetween(90L, 164L);
      for (int j = 1; j < z.length; j++) {
        double[] other = z[j];
        assertThat(Vectors.dot(z[0], other) / n).isCloseTo(0, within(4 / Math.sqrt(n)));
        double[] product = new double[n];
        Arrays.setAll(product, i -> z[0][i] * other[i]);
        assertThat(Vectors.dot(product, product) / n).isCloseTo(1, within(12 / Math.sqrt(n)));
      }
    }
  }
}
