package io.eknockoff.simulate;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.family.Counts;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Kinship;
import io.eknockoff.rows.Partition;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes planted responses like a real one: with its rows' design, and of its kind. Classes, grades,
 * rates and times keep their distribution, and are dealt to the rows by the planted response's
 * ranks.
 *
 * @param real empty for a number
 */
@Internal
public record Likeness(RowDesign design, Optional<Target> real) {
  /** The same with a kinship that is yet to be estimated from these features. */
  Likeness on(Features features, Run run) {
    Dependence rows = design.dependence();
    return rows.kinship().filter(given -> !given.isKnown()).isEmpty()
        ? this
        : new Likeness(
            design.with(
                rows.with(
                    Kinship.estimated(features.store(), Unit.columnsOf(features.varied()), run))),
            real);
  }

  /** Plants one. */
  Planted plant(Response response, Features features, int signals, double strength, long seed) {
    SplittableRandom random = Run.seeded(seed).random("likeness");
    Dependence rows = design.dependence();
    double[] shared = rows.noise(features.rows(), random);
    Planted planted =
        response.plant(
            features,
            signals,
            strength,
            rows.isPresent() ? (row, any) -> shared[row] : Response.NORMAL,
            seed);
    double[] latent = planted.data().target().values();
    Optional<Partition> whole = real.flatMap(target -> rows.clusters().filter(target::belongsTo));
    Partition units = whole.orElse(Partition.of(Indices.range(latent.length)));
    double[] means = units.means(latent, Vectors.ones(latent.length));
    Target target =
        real.filter(given -> !given.family().isLinear())
            .map(given -> dealt(given, units, means, random))
            .orElse(Target.numeric("planted", Indices.take(means, units.codes())));
    return new Planted(Dataset.of(features, target.with(target.family(), design)), planted.truth());
  }

  private static Target dealt(
      Target given, Partition units, double[] latent, SplittableRandom random) {
    double[] expected =
        given.family() instanceof Counts counts
            ? counts.expected()
            : Vectors.doubles(Vectors.ones(given.rows()));
    double[] rates = new double[expected.length];
    Arrays.setAll(rates, i -> given.values()[i] / expected[i]);
    int[] firsts = Stream.of(units.members()).mapToInt(rows -> rows[0]).toArray();
    int[] sorted = Indices.take(firsts, Indices.order(Indices.take(rates, firsts)));
    int[] order = Indices.order(latent);
    int[] sources = new int[order.length];
    IntStream.range(0, order.length).forEach(rank -> sources[order[rank]] = sorted[rank]);
    int[] rows = Indices.take(sources, units.codes());
    if (!(given.family() instanceof Counts counts && counts.hasExposures())) {
      return given.take(rows);
    }
    // Rounding at random keeps each mean in proportion to its exposure.
    double[] chances = DoubleStream.generate(random::nextDouble).limit(units.count()).toArray();
    double[] y = new double[rows.length];
    Arrays.setAll(y, i -> Math.floor(rates[rows[i]] * expected[i] + chances[units.codes()[i]]));
    return Target.counts(given.name(), y, expected);
  }
}
