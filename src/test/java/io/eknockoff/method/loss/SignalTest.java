package io.eknockoff.method.loss;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.sets.Candidate;
import io.eknockoff.sets.Chain;
import io.eknockoff.sets.Smallest;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignalTest {
  /** With 100 columns and one finding, Benjamini-Hochberg at 0.1 cuts at 0.1 / 100. */
  @ParameterizedTest
  @CsvSource({"0.0009, total", "0.0011, total a b", "0.02, total a b"})
  void aTotalStandsAloneOnlyAtTheCutOfAnyColumn(double givenParts, String members) {
    BitSet always = new BitSet();
    always.set(0, 1000);
    Chain chain = Chain.of(new BitSet[] {always}, 1000, (a, b) -> 1).get(0);
    Signal total = new Signal(List.of("total"), chain, 0, 1e-20, List.of("a", "b"), givenParts);

    List<Candidate> found =
        Smallest.of(
            List.of(), total.candidates(100.0 / 5), 5, ErrorRate.fdr(0.1), Rule.BENJAMINI_HOCHBERG);

    assertThat(found).extracting(Candidate::units).containsExactly(List.of(members.split(" ")));
  }
}
