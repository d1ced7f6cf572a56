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
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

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
