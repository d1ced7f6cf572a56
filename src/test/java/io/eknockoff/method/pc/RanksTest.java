package io.eknockoff.method.pc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import org.junit.jupiter.api.Test;

class RanksTest {
  @Test
  void projectionCorrelationEqualsItsCubicDefinition() {
    for (float[][] given : Fixtures.expected("expected", float[][][].class, "projection")) {
      assertThat(Ranks.of(given[0]).squaredCorrelation(Ranks.of(given[1])))
          .isCloseTo(given[2][0], within(1e-6));
    }
  }
}
