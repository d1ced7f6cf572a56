package io.eknockoff.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.Engine;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Backend;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackpropTest {
  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void theLoopTrainsANetworkAsDl4jDoes(boolean paper, boolean classes) {
    Dataset numbers = Fixtures.linear(250, 50, 1, 2, -1, 1);
    Dataset data = classes ? Fixtures.cut(numbers, -1, 1) : numbers;
    Supplier<double[]> predictions =
        () ->
            Engine.predictions(
                (paper ? Network.paper() : Network.withDefaults())
                    .withEpochs(3)
                    .fit(data, Run.seeded(1)),
                Rows.of(data, Indices.range(20)))[0];
    assertThat(predictions.get()).containsExactly(Backend.asOnGpu(predictions), within(1e-3));
  }
}
