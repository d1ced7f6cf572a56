package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Partition;
import io.eknockoff.rows.Seasons;
import io.eknockoff.rows.Series;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Adds covariates for what time does to a target beside the slow drift that a whitening takes out:
 * the {@link Seasons} of one series, or an effect of each time that several clusters share. A
 * feature with the same season or shocks would be credited with them.
 *
 * @param plain tests a target that needs none
 */
record TimeEffects(
    Features features, Procedure.Tester plain, Function<Features, Procedure.Tester> testers)
    implements Procedure.Tester {
  /** With more times than this, a variance that adds over them has the freedom that it needs. */
  static final int MOST_TIMES = 60;

  private static final int PROBES = 64; // columns; a season that few have is left to the sandwich
  private static final long MOST_CELLS = 1 << 20; // of those, which bounds the transforms' cost

  @Override
  public boolean isSeeded() {
    return plain.isSeeded();
  }

  @Override
  public Inference test(Target target, Run run) {
    Dependence rows = target.design().dependence();
    if (rows.isSerial() && rows.clusters().isEmpty()) {
      return withSeasons(target, rows.series(), run);
    }
    return rows.moments()
        .filter(times -> times.count() <= MOST_TIMES)
        .map(times -> withTimes(target, times, run))
        .orElseGet(() -> plain.test(target, run));
  }

  private Inference withSeasons(Target target, Series series, Run run) {
    ColumnStore x = features.store();
    List<float[]> vectors = new ArrayList<>(List.of(target.response()));
    Collections.addAll(
        vectors,
        x.columns(Indices.spread((int) Math.min(PROBES, MOST_CELLS / x.rows()), x.width())));
    double[] lengths = Seasons.of(series, vectors);
    if (lengths.length == 0) {
      return plain.test(target, run);
    }
    List<float[]> waves =
        Arrays.stream(lengths).boxed().flatMap(one -> Seasons.waves(series, one).stream()).toList();
    String named =
        Text.list(Arrays.stream(lengths).mapToObj(one -> Text.format("%.1f", one)).toList());
    return testers
        .apply(features.withCovariates("season", waves))
        .test(target, run)
        .warning(
            List.of(
                Text.format(
                    "The series has seasons, so waves of %s rows are adjusted for; a feature is judged by how it departs from them.",
                    named)));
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
