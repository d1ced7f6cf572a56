package io.eknockoff.method.deeppink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.data.Dataset;
import io.eknockoff.knockoff.AugmentedDesign;
import io.eknockoff.method.Settings;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Backend;
import java.util.Arrays;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeepPinkTest {
  @Test
  void theLoopTrainsTheGraphAsDl4jDoes() {
    Dataset data = Fixtures.linear(30, 9, 1, 2, 1);
    Supplier<double[]> sizes =
        () ->
            new DeepPink(Settings.DEFAULTS)
                .importance(data.target(), Run.seeded(1))
                .of(data.features().store(), new int[] {8});
    double[] expected = Backend.asOnGpu(sizes);
    assertThat(sizes.get()).containsExactly(expected, within(0.01 * expected[0]));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void thePenaltyDoesNotEmptyTheNetworkBeforeItHasLearned(long seed) {
    double[][] x = Fixtures.columns(1000, 400, 0, seed);
    double[] y = new double[1000];
    Arrays.setAll(y, i -> Arrays.stream(x, 0, 4).mapToDouble(one -> one[i] * one[i]).sum());
    Dataset data = Fixtures.dataset(x, y);
    double[] sizes =
        new DeepPink(Settings.DEFAULTS)
            .importance(data.target(), Run.seeded(seed))
            .of(data.features().store(), new int[0]);
    // An empty network's are below 1e-11.
    assertThat(Arrays.stream(sizes, 0, 4).max().orElseThrow()).isGreaterThan(1e-6);
  }

  @Test
  void swappingAPairSwapsItsImportances() {
    Dataset data = Fixtures.linear(120, 8, 1, 2, 1);
    ColumnStore x = data.features().store();
    int[] swap = {4, 1, 2, 3, 0, 5, 6, 7};
    AugmentedDesign.Importance network =
        new DeepPink(Settings.DEFAULTS).importance(data.target(), Run.seeded(1));
    double[] before = network.of(x, new int[0]);
    assertThat(before[0]).isGreaterThan(10 * before[4]);
    assertThat(network.of(new DenseColumns(x.columns(swap)), new int[0]))
        .containsExactly(Indices.take(before, swap), within(1e-3 * before[0]));
  }
}
