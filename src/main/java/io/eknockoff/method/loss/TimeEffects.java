package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Partition;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Adds covariates for what time does to a target beside the slow drift that a whitening takes out:
 * the {@link SeasonWaves} of one series, or an effect of each time that several clusters share.
 * Where their times are too many for that, or a series is not whitened, a trend with many knots is
 * added. A feature with the same season, shocks or trend would be credited with them.
 *
 * @param plain tests a target that needs none
 */
record TimeEffects(
    Features features, Procedure.Tester plain, Function<Features, Procedure.Tester> testers)
    implements Procedure.Tester {
  /** With more times than this, a variance that adds over them has the freedom that it needs. */
  static final int MOST_TIMES = 60;

  @Override
  public boolean isSeeded() {
    return plain.isSeeded();
  }

  @Override
  public Inference test(Target target, Run run) {
    Dependence rows = target.design().dependence();
    if (!rows.isSerial()) {
      return plain.test(target, run);
    }
    Optional<Partition> shared = rows.moments().filter(times -> times.count() <= MOST_TIMES);
    if (shared.isPresent()) {
      return withTimes(target, shared.get(), run);
    }
    boolean alone = rows.clusters().isEmpty();
    List<float[]> trend = alone && Tuning.whitens(target) ? List.of() : trend(rows.times());
    SeasonWaves seasons = alone ? SeasonWaves.of(features.store(), target) : SeasonWaves.NONE;
    List<float[]> added = Stream.concat(trend.stream(), seasons.waves().stream()).toList();
    if (added.isEmpty()) {
      return plain.test(target, run);
    }
    Inference found = testers.apply(features.withCovariates("time", added)).test(target, run);
    // Nothing would be left of these beside the waves, so they are tested without.
    List<String> calendar =
        Unit.namesOf(
            features.varied().stream()
                .filter(unit -> unit.has(j -> seasons.holds(features.store().column(j))))
                .toList());
    if (!calendar.isEmpty()) {
      Procedure.Tester waveless =
          trend.isEmpty() ? plain : testers.apply(features.withCovariates("time", trend));
      found = found.taking(waveless.test(target, run), calendar);
    }
    return found
        .noting(
            trend.isEmpty()
                ? Map.of()
                : Map.of("time effects", "a trend with " + Text.count(trend.size(), "piece")))
        .warning(seasons.notes())
        .warning(
            Text.naming(
                "These features are themselves such a season, and were tested without the waves",
                calendar));
  }

  /**
   * Straight pieces between quantiles of the times. There are two for each stretch of a series, so
   * that what they leave has a shorter memory than the stretches.
   */
  private static List<float[]> trend(double[] times) {
    double[] distinct = Arrays.stream(times).distinct().sorted().toArray();
    int pieces =
        (int)
            Math.min(
                Math.min(MOST_TIMES, 2 * Math.sqrt(distinct.length)),
                Math.max(1, distinct.length / Neighbours.ROWS_EACH));
    double[] knots =
        IntStream.rangeClosed(0, pieces)
            .mapToDouble(k -> distinct[(int) ((distinct.length - 1L) * k / pieces)])
            .toArray();
    return IntStream.rangeClosed(1, pieces)
        .mapToObj(
            k -> Vectors.floats(Arrays.stream(times).map(time -> hat(knots, k, time)).toArray()))
        .toList();
  }

  /** 1 at a knot, and falling straight to 0 at those beside it. */
  private static double hat(double[] knots, int knot, double time) {
    int beside = time <= knots[knot] ? knot - 1 : knot + 1;
    return Math.max(0, (time - knots[beside]) / (knots[knot] - knots[beside]));
  }

  private Inference withTimes(Target target, Partition times, Run run) {
    List<float[]> marks = new ArrayList<>();
    for (int[] rows : times.members()) {
      float[] mark = new float[target.rows()];
      Arrays.stream(rows).forEach(i -> mark[i] = 1);
      marks.add(mark);
    }
    List<Unit> lost =
        features.varied().stream()
            .filter(
                unit -> !unit.has(j -> !times.fixes(Vectors.doubles(features.store().column(j)))))
            .toList();
    return testers
        .apply(features.withCovariates("time", marks.subList(1, marks.size())))
        .test(target, run)
        .noting(Map.of("time effects", Integer.toString(times.count())))
        .warning(
            Text.naming(
                "Each time has an effect of its own, so these features, which are the same in every cluster at one time, cannot be selected",
                Unit.namesOf(lost)));
  }
}
