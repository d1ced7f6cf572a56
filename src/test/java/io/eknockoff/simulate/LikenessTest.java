package io.eknockoff.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.RowsTable;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LikenessTest {
  private static Target planted(Target real, long seed) {
    return new Likeness(real.design(), Optional.of(real))
        .plant(Response.STRAIGHT, RowsTable.features(), 1, 0, seed)
        .data()
        .target();
  }

  /** The mean product of the noise in rows that follow each other, among the pairs that count. */
  private static double covariance(Target real, int[] order, IntPredicate counts) {
    return LongStream.range(0, 50)
        .mapToObj(seed -> Indices.take(planted(real, seed).values(), order))
        .flatMapToDouble(
            y -> IntStream.range(1, y.length).filter(counts).mapToDouble(i -> y[i] * y[i - 1]))
        .average()
        .orElseThrow();
  }

  @Test
  void halfOfTheNoiseIsSharedAsTheDesignSays() {
    List<String> subjects = RowsTable.subjects();
    Target y = RowsTable.target("clustered");
    int[] rows = Indices.range(y.rows());
    IntPredicate together = i -> subjects.get(i).equals(subjects.get(i - 1));
    assertThat(covariance(y.withClusters(subjects), rows, together)).isCloseTo(0.5, within(0.05));
    assertThat(covariance(y.withClusters(subjects), rows, together.negate()))
        .isCloseTo(0, within(0.06));
    double[] times = RowsTable.column("time");
    assertThat(covariance(y.withTimes(times), Indices.order(times), i -> true))
        .isCloseTo(0.5 * 0.9, within(0.05));
    assertThat(covariance(y, rows, together)).isCloseTo(0, within(0.03));
  }

  @ParameterizedTest
  @ValueSource(strings = {"days", "grade"})
  void theKindItsValuesAndTheDesignAreKept(String name) {
    Target real = RowsTable.target(name).withClusters(RowsTable.subjects());
    Target planted = planted(real, 1);
    assertThat(planted.family()).hasSameClassAs(real.family());
    assertThat(planted.design().parts()).containsExactly("clusters");
    assertThat(planted.values())
        .isNotEqualTo(real.values())
        .containsExactlyInAnyOrder(real.values());
  }
}
