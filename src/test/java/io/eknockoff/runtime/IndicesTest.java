package io.eknockoff.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;

class IndicesTest {
  private static final double[] VALUES = {
    Double.NEGATIVE_INFINITY,
    -2.5,
    -1e-300,
    -0.0,
    0,
    1e-300,
    3,
    Double.POSITIVE_INFINITY,
    Double.NaN
  };

  @Property(tries = 200, seed = "1")
  void orderIsTheStableSortOfTheJdk(@ForAll List<@IntRange(max = 8) Integer> picks) {
    double[] values = picks.stream().mapToDouble(pick -> VALUES[pick]).toArray();
    assertThat(Indices.order(values))
        .containsExactly(
            IntStream.range(0, values.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> values[i]))
                .mapToInt(i -> i)
                .toArray());
  }

  @Property(tries = 200, seed = "2")
  void anIndexFindsWhatASearchDoes(
      @ForAll List<@CharRange(from = 'a', to = 'f') @StringLength(max = 3) String> names,
      @ForAll @CharRange(from = 'a', to = 'f') @StringLength(max = 3) String wanted) {
    NameIndex index = new NameIndex(names);
    assertThat(index.find(wanted)).isEqualTo(names.lastIndexOf(wanted));
    assertThat(index.hasRepeats()).isEqualTo(Set.copyOf(names).size() < names.size());
  }
}
