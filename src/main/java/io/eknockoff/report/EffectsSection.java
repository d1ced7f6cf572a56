package io.eknockoff.report;

import io.eknockoff.runtime.Indices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The part of the page that draws each {@link Effect}, all on one vertical scale. */
final class EffectsSection {
  private static final int COLOURS = 6; // that the style sheet has for classes
  private static final int NAMED_LEVELS = 6; // that fit under a small plot

  private EffectsSection() {}

  static String of(List<Effect> effects, boolean logarithm) {
    if (effects.isEmpty()) {
      return "";
    }
    List<Effect.Curve> first = effects.get(0).curves();
    boolean single = first.size() == 1;
    DoubleStream heights =
        effects.stream()
            .flatMap(effect -> effect.curves().stream())
            .flatMap(
                curve ->
                    single
                        ? Stream.of(curve.low(), curve.high(), curve.mean())
                        : Stream.of(curve.mean()))
            .flatMapToDouble(Arrays::stream);
    Chart.Axis up =
        Chart.Axis.spanning(
            single ? (logarithm ? "log " : "") + first.get(0).of() : "chance", heights);
    StringBuilder page = new StringBuilder(Html.tag("h2", "How each feature acts"));
    page.append(
        Html.aside(
            "A model's mean prediction as one feature moves and the others stay. "
                + (single
                    ? "A shaded band shows how much the effect differs between rows: it holds 80% of their own curves, each moved to the same mean height. It is no confidence interval.  "
                    : "")
                + "A set is drawn by its likeliest member. The curves describe a fit, and the error rate says nothing about them."
                + (effects.size() == Effects.MOST
                    ? " The strongest " + Effects.MOST + " are drawn."
                    : "")));
    for (int k = 0; k < first.size() && !single; k++) {
      page.append(Html.tag("span class='key c" + k % COLOURS + "'", first.get(k).of()));
    }
    page.append("<div class='effects'>");
    effects.forEach(effect -> page.append(figure(effect, up)));
    return page + "</div>";
  }

  private static String figure(Effect effect, Chart.Axis up) {
    double[] at = effect.at();
    List<String> levels = effect.levels();
    Chart chart =
        Chart.small(
            levels.isEmpty()
                ? Chart.Axis.spanning("", Arrays.stream(at))
                : new Chart.Axis("", -0.5, at.length - 0.5),
            up,
            levels.isEmpty());
    boolean named =
        levels.size() <= NAMED_LEVELS
            && levels.stream().allMatch(name -> Chart.fits(name, levels.size()));
    for (int level = 0; level < levels.size() && levels.size() <= NAMED_LEVELS; level++) {
      chart.level(level, named ? levels.get(level) : Integer.toString(level + 1), levels.size());
    }
    for (int k = 0; k < effect.curves().size(); k++) {
      Effect.Curve curve = effect.curves().get(k);
      String colour = " c" + k % COLOURS;
      boolean banded = effect.curves().size() == 1;
      if (levels.isEmpty()) {
        if (banded) {
          chart.band(at, curve.low(), curve.high());
        }
        chart.curve(at, curve.mean(), "curve" + colour);
      }
      for (int level = 0; level < levels.size(); level++) {
        double[] around = {level - 0.35, level + 0.35};
        int[] twice = {level, level};
        if (banded) {
          chart.band(around, Indices.take(curve.low(), twice), Indices.take(curve.high(), twice));
        }
        chart.curve(around, Indices.take(curve.mean(), twice), "curve" + colour);
      }
    }
    return chart.figure(
        effect.variable(), named ? "" : "From the left: " + String.join(", ", levels));
  }
}
