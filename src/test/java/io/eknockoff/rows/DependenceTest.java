package io.eknockoff.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.eknockoff.Fixtures;
import io.eknockoff.RowsTable;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Target;
import io.eknockoff.learner.Lasso;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DependenceTest {
  private static int[] labels(int rows, int count, SplittableRandom random) {
    return IntStream.range(0, rows)
        .map(i -> i < count ? i : (int) (count * Math.pow(random.nextDouble(), 3)))
        .toArray();
  }

  /** Holds a whitening against the covariance that it is for, by Commons Math. */
  private static void assertWhitens(Whitening whitening, double[][] covariance) {
    int n = covariance.length;
    float[][] identity = Matrices.floats(Matrices.identity(n));
    float[][] columns = whitening.whiten(identity);
    CholeskyDecomposition factor =
        new CholeskyDecomposition(new Array2DRowRealMatrix(covariance), 1e-6, 1e-10);
    double[][] inverse = factor.getSolver().getInverse().getData();
    for (int i = 0; i < n; i++) {
      float[] own = columns[i];
      assertThat(Stream.of(columns).mapToDouble(other -> Vectors.dot(own, other)).toArray())
          .containsExactly(inverse[i], within(2e-3));
      assertThat(Vectors.doubles(whitening.back(own))).containsExactly(inverse[i], within(2e-3));
    }
    assertThat(whitening.logDeterminant())
        .isCloseTo(
            2
                * IntStream.range(0, n)
                    .mapToDouble(i -> Math.log(factor.getL().getEntry(i, i)))
                    .sum(),
            within(1e-2));
  }

  @Property(tries = 40, seed = "1")
  void clustersAndSeriesAreWhitenedExactly(
      @ForAll @IntRange(min = 20, max = 60) int rows,
      @ForAll @IntRange(min = 1, max = 3) int parts,
      @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    boolean clustered = parts != 2;
    boolean serial = parts != 1;
    int[] codes = labels(rows, clustered ? 6 : 1, random);
    // Each cluster has the times 0, 1, 2 and so on, in a shuffled order of the rows.
    int[] seen = new int[6];
    double[] times = new double[rows];
    Arrays.stream(Indices.shuffled(rows, random)).forEach(i -> times[i] = seen[codes[i]]++);
    Shares shares =
        new Shares(
            clustered ? random.nextDouble(4) : 0,
            serial ? random.nextDouble(4) : 0,
            random.nextDouble(0.5, 9),
            0);
    Dependence design = clustered ? Dependence.NONE.with(Partition.of(codes)) : Dependence.NONE;
    assertWhitens(
        (serial ? design.with(times) : design).with(shares, true).whitening(),
        Matrices.of(
            rows,
            rows,
            (i, k) ->
                codes[i] != codes[k]
                    ? 0
                    : ((i == k ? 1 : 0)
                            + shares.cluster()
                            + shares.series()
                                * Math.exp(-Math.abs(times[i] - times[k]) / shares.memory()))
                        / shares.total()));
  }

  @ParameterizedTest
  @ValueSource(ints = {25, 300})
  void kinshipIsCentredScaledAndWhitenedExactly(int rows) {
    double[][] genes = Matrices.normals(rows, 40, rows);
    double[] means =
        IntStream.range(0, 40)
            .mapToDouble(j -> Arrays.stream(Matrices.column(genes, j)).average().orElseThrow())
            .toArray();
    Kinship kinship =
        Kinship.of(Matrices.of(rows, rows, (i, k) -> Vectors.dot(genes[i], genes[k])), rows);
    Stream.of(genes).forEach(one -> Vectors.axpy(-1, means, one));
    double variance =
        Stream.of(genes).mapToDouble(one -> Vectors.dot(one, one)).average().orElseThrow();
    int[] codes = labels(rows, 6, new SplittableRandom(1));
    Shares shares = new Shares(0.5, 0, 1, 2);
    assertWhitens(
        Dependence.NONE.with(kinship).with(Partition.of(codes)).with(shares, true).whitening(),
        Matrices.of(
            rows,
            rows,
            (i, k) ->
                ((i == k ? 1 : 0)
                        + (codes[i] == codes[k] ? 0.5 : 0)
                        + 2 * Vectors.dot(genes[i], genes[k]) / variance)
                    / 3.5));
  }

  private static Shares fitted(Dependence rows, String target) {
    List<float[]> vectors = new ArrayList<>(List.of(RowsTable.features().store().columns()));
    vectors.add(Vectors.ones(vectors.get(0).length));
    vectors.add(Vectors.floats(RowsTable.column(target)));
    return SharesFit.of(rows, List.of(vectors)).shares();
  }

  @Test
  void theSharesAreThoseOfNlme() {
    assertThat(
            fitted(Dependence.NONE.with(Partition.of(RowsTable.subjects())), "clustered").cluster())
        .isCloseTo(RowsTable.number("clustered", "share"), withinPercentage(6));
    Shares drift = fitted(Dependence.NONE.with(RowsTable.column("time")), "drifting");
    assertThat(drift.series())
        .isCloseTo(RowsTable.number("drifting", "share"), withinPercentage(12));
    assertThat(drift.memory())
        .isCloseTo(RowsTable.number("drifting", "memory"), withinPercentage(12));
  }

  @Property(tries = 40, seed = "2")
  void foldsAndSplitsKeepAClusterWhole(
      @ForAll @IntRange(min = 60, max = 400) int rows,
      @ForAll @IntRange(min = 10, max = 40) int count,
      @ForAll long seed) {
    Partition clusters = Partition.of(labels(rows, count, new SplittableRandom(seed)));
    Dataset data = Fixtures.linear(rows, 3, seed, 1);
    Target target = data.target().with(Dependence.NONE.with(clusters));
    int[] folds = Lasso.withDefaults().folds(data.features().store(), target);
    assertThat(clusters.fixes(Arrays.stream(folds).asDoubleStream().toArray())).isTrue();
    assertThat(folds).contains(0, 1, 2, 3, 4);
    assertThat(
            clusters.fixes(
                Arrays.stream(target.places(Run.seeded(seed))).asDoubleStream().toArray()))
        .isTrue();
  }

  @Test
  void theFoldsOfASeriesAreStretchesOfTime() {
    double[] times = RowsTable.column("time");
    int[] folds =
        Lasso.withDefaults()
            .folds(RowsTable.features().store(), RowsTable.target("drifting").withTimes(times));
    assertThat(Indices.take(folds, Indices.order(times))).isSorted().contains(0, 4);
  }

  @Test
  void aSeasonIsFoundAtItsLengthAndNoiseHasNone() {
    Series series = Series.of(IntStream.range(0, 400).asDoubleStream().toArray(), Optional.empty());
    float[][] noise = Matrices.floats(Matrices.normals(10, 400, 1));
    assertThat(Seasons.of(series, List.of(noise))).isEmpty();
    IntStream.range(0, 400).forEach(t -> noise[3][t] += (float) Math.sin(2 * Math.PI * t / 7));
    assertThat(Seasons.of(series, List.of(noise))).containsExactly(new double[] {7}, within(0.02));
  }

  @Property(tries = 30, seed = "3")
  void aResampleHoldsEachRowAsOftenAsItsWeightSays(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    float[] weights = Vectors.floats(random.doubles(50, 0.01, 9).toArray());
    int[] rows = RowDesign.INDEPENDENT.with(weights).resample(Indices.shuffled(50, random));
    assertThat(rows).hasSize(50);
    for (int i = 0; i < 50; i++) {
      int row = i;
      assertThat((double) Arrays.stream(rows).filter(one -> one == row).count())
          .isCloseTo(weights[i] / Vectors.mean(weights), within(1.0));
    }
  }
}
