package io.eknockoff.benchmarks;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.RandomDataGenerator;
import org.apache.commons.math3.random.Well19937c;

/**
 * Times, counts and grades, for the benchmarks and the tests. Each takes the values of another
 * study as its linear score, and keeps that study's rows and design.
 */
public final class KindStudies {
  private KindStudies() {}

  /** A score of 8 signals, without noise. */
  public static LongFunction<Study> scores(
      LongFunction<Features> features, Response response, double strength) {
    return seed ->
        new Study(
            response.plant(features.apply(seed), 8, strength, (row, random) -> 0, seed), Map.of());
  }

  /** The same on AR .5 features. */
  public static LongFunction<Study> scores(
      int rows, int width, Response response, double strength) {
    return scores(Yardsticks.autoregressive(rows, width, 0.5), response, strength);
  }

  /** The same on 30 marks that 4% of 500 rows carry. */
  public static LongFunction<Study> carriers(double strength) {
    return scores(
        seed -> {
          SplittableRandom random = Run.seeded(seed).random("carriers");
          return Simulation.named(
              Matrices.of(30, 500, (j, i) -> random.nextDouble() < 0.04 ? 1 : 0));
        },
        Response.STRAIGHT,
        strength);
  }

  private static Study of(Study scored, Target target, Map<String, double[]> more) {
    Map<String, double[]> columns = new HashMap<>(scored.columns());
    columns.putAll(more);
    return new Study(scored.planted(), columns)
        .with(old -> target.with(target.family(), old.design()));
  }

  /** The sum of three null features, standardised. */
  private static double[] nuisance(Study study) {
    Features features = study.data().features();
    int[] nulls =
        Indices.where(
            features.names().size(),
            j -> !study.planted().truth().contains(features.names().get(j)));
    float[] sum =
        Vectors.combine(
            new double[] {1, 1, 1},
            List.of(
                features.store().columns(Indices.take(nulls, Indices.spread(3, nulls.length)))));
    return Arrays.stream(Vectors.doubles(Vectors.standardised(sum)))
        .map(z -> Math.max(-3, Math.min(3, z)))
        .toArray();
  }

  /**
   * Weibull times of which a share is censored, at a rate that depends on three null features.
   *
   * @param visits if above 0, the times are rounded up to so many
   */
  public static LongFunction<Study> survival(
      LongFunction<Study> source, double censored, int visits) {
    return seed -> {
      Study study = source.apply(seed);
      SplittableRandom random = Run.seeded(seed).random("survival");
      double[] events =
          Arrays.stream(study.data().target().values())
              .map(score -> Math.pow(random.nextExponential() / Math.exp(score), 0.7))
              .toArray();
      double[] leaving =
          Arrays.stream(nuisance(study)).map(z -> random.nextExponential() / Math.exp(z)).toArray();
      int n = events.length;
      double scale =
          IntStream.range(0, n)
              .mapToDouble(i -> events[i] / leaving[i])
              .sorted()
              .toArray()[(int) ((1 - censored) * n)];
      double[] times =
          IntStream.range(0, n).mapToDouble(i -> Math.min(events[i], scale * leaving[i])).toArray();
      boolean[] seen = new boolean[n];
      IntStream.range(0, n).forEach(i -> seen[i] = events[i] < scale * leaving[i]);
      if (visits > 0) {
        // Rows leave only at a visit, and an event shows at the next one.
        double step = Arrays.stream(times).sorted().toArray()[9 * n / 10] / visits;
        IntStream.range(0, n)
            .forEach(
                i -> {
                  double end = Math.min(visits, Math.ceil(scale * leaving[i] / step));
                  seen[i] = events[i] / step <= end;
                  times[i] = Math.min(end, Math.ceil(events[i] / step));
                });
      }
      double[] marks = IntStream.range(0, n).mapToDouble(i -> seen[i] ? 1 : 0).toArray();
      return of(study, Target.survival("y", times, seen), Map.of("event", marks));
    };
  }

  /**
   * Negative binomial counts, with exposures that depend on three null features.
   *
   * @param zeros the share of the rows that are set to 0 besides
   */
  public static LongFunction<Study> counts(
      LongFunction<Study> source, double mean, double dispersion, double zeros) {
    return seed -> {
      Study study = source.apply(seed);
      RandomDataGenerator random = new RandomDataGenerator(new Well19937c(seed));
      double[] exposures = Arrays.stream(nuisance(study)).map(z -> Math.exp(z / 2)).toArray();
      double[] scores = study.data().target().values();
      double[] counts = new double[scores.length];
      for (int i = 0; i < counts.length; i++) {
        double luck = dispersion > 0 ? random.nextGamma(1 / dispersion, dispersion) : 1;
        double rate = mean * exposures[i] * Math.exp(Math.min(8, scores[i])) * luck;
        counts[i] =
            random.nextUniform(0, 1) < zeros ? 0 : random.nextPoisson(rate + Double.MIN_NORMAL);
      }
      return of(study, Target.counts("y", counts, exposures), Map.of("exposure", exposures));
    };
  }

  /** Five grades of unequal sizes, cut from the score plus logistic noise. */
  public static LongFunction<Study> grades(LongFunction<Study> source) {
    return seed -> {
      Study study = source.apply(seed);
      SplittableRandom random = Run.seeded(seed).random("grades");
      double[] cuts = {-1, 0.3, 1.5, 3};
      double[] grades =
          Arrays.stream(study.data().target().values())
              .map(score -> score + Math.log(random.nextExponential() / random.nextExponential()))
              .map(latent -> 1 + Arrays.stream(cuts).filter(cut -> latent > cut).count())
              .toArray();
      return of(study, Target.ordinal("y", grades), Map.of());
    };
  }
}
