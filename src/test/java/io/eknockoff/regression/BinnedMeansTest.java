package io.eknockoff.regression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BinnedMeansTest {
  /** A skewed column and a tied one take their ranks; a normal one takes cells. */
  @ParameterizedTest
  @ValueSource(ints = {500, 50_000})
  void aSweepMeasuresWhatRanksDo(int rows) {
    double[][] normal = Matrices.normals(2, rows, 1);
    DoubleUnaryOperator same = z -> z;
    ColumnStore x =
        new DenseColumns(
            Stream.of(same, z -> Math.exp(3 * z), Math::rint)
                .map(
                    shape ->
                        Vectors.standardised(
                            Vectors.floats(Arrays.stream(normal[0]).map(shape).toArray())))
                .toArray(float[][]::new));
    float[] first =
        CurveScreen.probe(Vectors.floats(Arrays.stream(normal[0]).map(z -> -z * z).toArray()));
    float[] second = CurveScreen.probe(Vectors.floats(normal[1]));
    RankColumns ranks = new RankColumns(x);
    BinnedMeans.Excesses found = BinnedMeans.of(x, ranks, first, second, false, Run.seeded(1));
    for (int j = 0; j < x.width(); j++) {
      assertThat(found.first()[j] / CurveScreen.excess(ranks.codes(j), first))
          .isCloseTo(1, within(0.02f));
      assertThat(found.second()[j])
          .isCloseTo(CurveScreen.excess(ranks.codes(j), second), within(j == 0 ? 5f : 0.2f));
    }
  }
}
