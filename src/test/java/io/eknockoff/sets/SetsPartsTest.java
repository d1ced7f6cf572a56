package io.eknockoff.sets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.Fixtures;
import io.eknockoff.control.Cuts;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SetsPartsTest {
  @ParameterizedTest
  @CsvSource({"unknown,1", "known,NaN"})
  void modelsAreDrawnAsOftenAsTheExactPosteriorSays(String variance, double noise) {
    Regression problem = Fixtures.expected("sparse-models", Regression.class, "problem");
    List<int[]> draws = SparseModels.draw(List.of(problem), 8, 60, noise, Run.seeded(1));
    double[] shares = new double[5];
    draws.stream().flatMapToInt(Arrays::stream).forEach(j -> shares[j] += 1.0 / draws.size());

    assertThat(shares)
        .containsExactly(
            Fixtures.expected("sparse-models", double[].class, variance), within(0.04));
  }

  @Test
  void aChainTakesTheStandInsThatCoverMostAndNoUnrelatedUnit() {
    // Of 100 models, 60 hold unit 0, 30 unit 1, 6 unit 2, and the last 4 the unrelated unit 3.
    int[] ends = {0, 60, 90, 96, 100};
    BitSet[] uses = Stream.generate(BitSet::new).limit(4).toArray(BitSet[]::new);
    IntStream.range(0, 4).forEach(unit -> uses[unit].set(ends[unit], ends[unit + 1]));
    List<Chain> chains = Chain.of(uses, 100, (a, b) -> (a == 3) == (b == 3) ? 0.9 : 0);

    assertThat(chains).hasSize(1);
    assertThat(chains.get(0).members()).containsExactly(0, 1, 2);
    assertThat(chains.get(0).weights()).containsExactly(0.6, 0.3, 0.06);
    assertThat(chains.get(0).miss(3)).isEqualTo(0.045);
  }

  private static List<Candidate> chain(String name, double pValue, double... misses) {
    List<String> units = IntStream.range(0, misses.length).mapToObj(m -> name + m).toList();
    return IntStream.rangeClosed(1, misses.length)
        .mapToObj(
            size ->
                new Candidate(
                    units.subList(0, size),
                    Collections.nCopies(size, 1.0),
                    pValue,
                    misses[size - 1]))
        .toList();
  }

  private static List<Integer> sizes(List<Candidate> all, ErrorRate rate, Rule rule) {
    return Smallest.of(List.of(), all, 10, rate, rule).stream()
        .map(one -> one.units().size())
        .toList();
  }

  @Test
  void setsGrowUntilTheirMissesFitHalfTheLevel() {
    List<Candidate> all = new ArrayList<>(chain("a", 1e-9, 0.3, 0.08, 0.012, 0.001));
    all.addAll(chain("b", 1e-8, 0.01, 0.001));
    all.addAll(chain("absent", 0.5, 0.001));

    // 0.08 + 0.01 is within 0.1 x 2 / 2, and 0.012 + 0.01 within 0.05 / 2.
    assertThat(sizes(all, ErrorRate.fdr(0.1), Rule.BENJAMINI_HOCHBERG)).containsExactly(2, 1);
    assertThat(sizes(all, ErrorRate.kFwer(1, 0.05), Rule.LEHMANN_ROMANO)).containsExactly(3, 1);
    assertThat(sizes(all, ErrorRate.kFwer(1, 0.01), Rule.LEHMANN_ROMANO)).containsExactly(4, 2);
  }

  @Property(tries = 200, seed = "3")
  void withoutChainsTheSetsAreBenjaminiHochbergs(
      @ForAll @Size(min = 1, max = 30) List<@IntRange(min = 1, max = 200) Integer> thousandths) {
    double[] p = thousandths.stream().mapToDouble(value -> value / 1000.0).toArray();
    List<Candidate> singles =
        IntStream.range(0, p.length).mapToObj(j -> Candidate.of("x" + j, p[j])).toList();
    ErrorRate rate = ErrorRate.fdr(0.1);
    double[] adjusted = Cuts.adjust(rate, Rule.BENJAMINI_HOCHBERG, p);

    assertThat(Smallest.of(List.of(), singles, p.length, rate, Rule.BENJAMINI_HOCHBERG))
        .containsExactlyInAnyOrderElementsOf(
            Indices.take(singles, Indices.where(p.length, j -> Cuts.passes(adjusted[j], 0.1))));
  }

  @Property(tries = 30, seed = "4")
  void clustersAreNestedOrDisjointOverSeveralCalls(@ForAll @IntRange(min = 0, max = 999) int seed) {
    Features features = Simulation.named(Fixtures.columns(150, 160, 0.96, seed));
    Clusters clusters = new Clusters(features);
    int[] order = Indices.shuffled(160, new SplittableRandom(seed));
    List<List<Unit>> all = new ArrayList<>();
    for (int seeds : new int[] {3, 30}) {
      all.addAll(
          clusters.around(
              Indices.take(features.tested(), Indices.first(order, seeds)), Run.seeded(seed)));
    }

    assertThat(all)
        .isNotEmpty()
        .allMatch(one -> one.size() > 1 && one.size() <= Chain.MOST_MEMBERS);
    for (int later = 0; later < all.size(); later++) {
      List<Unit> outer = all.get(later);
      assertThat(all.subList(0, later))
          .allMatch(inner -> outer.containsAll(inner) || Collections.disjoint(inner, outer));
    }
  }

  @Test
  void repeatsKeepTheUnionOfWhatHalfOfThemSupport() {
    List<Double> even = List.of(1.0, 1.0);
    List<List<Candidate>> runs =
        List.of(
            List.of(
                new Candidate(List.of("a", "b"), even, 0.001),
                new Candidate(List.of("x", "y"), even, 1e-9)),
            List.of(new Candidate(List.of("a", "c"), even, 0.004)),
            List.of(Candidate.of("a", 0.5)));

    assertThat(Consensus.of(runs, 2))
        .containsExactly(new Candidate(List.of("a", "b", "c"), List.of(2.0, 1.0, 1.0), 0.008));
  }
}
