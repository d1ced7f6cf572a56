package io.eknockoff.method.loss;

import io.eknockoff.data.Target;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.rows.Partition;
import io.eknockoff.rows.Seasons;
import io.eknockoff.rows.Series;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The waves of the {@link Seasons} that the target or the features of one series have.
 *
 * @param lengths in steps of time
 */
record SeasonWaves(List<Double> lengths, List<float[]> waves) {
  static final SeasonWaves NONE = new SeasonWaves(List.of(), List.of());

  private static final int PROBES = 64; // columns; a season that few have is left to the sandwich
  private static final long MOST_CELLS = 1 << 20; // of those, which bounds the transforms' cost
  private static final double CALENDAR =
      0.9; // a column's share in the waves, whose lengths are inexact
  private static final int CALENDAR_VALUES = 31; // as many as a month has days

  static SeasonWaves of(ColumnStore x, Target target) {
    double[] times = target.design().dependence().times();
    // The rows of one time count as one, or their likeness would pass for a season.
    Partition steps = Partition.of(Arrays.stream(times).boxed().toList());
    float[] even = Vectors.ones(times.length);
    Series series =
        Series.of(
            Stream.of(steps.members()).mapToDouble(rows -> times[rows[0]]).toArray(),
            Optional.empty());
    float[][] probes =
        x.columns(Indices.spread((int) Math.min(PROBES, MOST_CELLS / x.rows()), x.width()));
    List<float[]> means =
        Stream.concat(Stream.of(target.response()), Stream.of(probes))
            .map(values -> Vectors.floats(steps.means(Vectors.doubles(values), even)))
            .toList();
    List<Double> lengths = Arrays.stream(Seasons.of(series, means)).boxed().toList();
    return new SeasonWaves(
        lengths,
        lengths.stream()
            .flatMap(one -> Seasons.waves(series, one).stream())
            .map(wave -> Indices.take(wave, steps.codes()))
            .toList());
  }

  /** Whether a standardised column is the calendar itself, as a mark for weekends is. */
  boolean holds(float[] column) {
    if (waves.isEmpty() || Vectors.levels(column, CALENDAR_VALUES).length < 2) {
      return false;
    }
    List<float[]> vectors = Stream.concat(waves.stream(), Stream.of(column)).toList();
    return new ForwardSelection(vectors, waves.size()).rss() < (1 - CALENDAR) * column.length;
  }

  /** What to tell the user. */
  List<String> notes() {
    return lengths.isEmpty()
        ? List.of()
        : List.of(
            Text.format(
                "The series has seasons, so waves of %s steps are adjusted for; a feature is judged by how it departs from them.",
                Text.list(lengths.stream().map(one -> Text.format("%.1f", one)).toList())));
  }
}
