package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.Selection;
import io.eknockoff.control.Cuts;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.runtime.Text;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The four plots of one result. None draws more than a few hundred points, however wide the table.
 */
final class Charts {
  private static final int MOST_NAMED = 30;
  private static final int MOST_RANKED = 300;
  private static final int SLOTS = 400;
  private static final double TALLEST = 30;

  private final Selection selection;
  private final List<FeatureEvidence> ranked;

  private Charts(Result result) {
    selection = result.selection();
    ranked = result.ranked();
  }

  static String of(Result result) {
    Charts charts = new Charts(result);
    return charts.ranked.isEmpty()
        ? ""
        : "<div class='charts'>"
            + charts.importance()
            + charts.cuts()
            + charts.levels()
            + charts.alongColumns()
            + "</div>";
  }

  private boolean isSelected(FeatureEvidence feature) {
    return selection.contains(feature.name());
  }

  private static double size(FeatureEvidence feature) {
    return feature.lossIncrease().orElse(feature.statistic());
  }

  private static double surprise(double pValue) {
    return Math.min(TALLEST, -Math.log10(pValue));
  }

  private String importance() {
    List<FeatureEvidence> shown =
        ranked.stream()
            .limit(Math.min(MOST_NAMED, selection.names().size() + 5))
            .sorted(Comparator.comparingDouble(Charts::size))
            .toList();
    boolean losses = shown.get(0).lossIncrease().isPresent();
    double largest = size(shown.get(shown.size() - 1));
    DoubleStream ends =
        shown.stream()
            .flatMapToDouble(
                feature ->
                    DoubleStream.concat(
                        DoubleStream.of(size(feature)),
                        feature.interval().stream()
                            .flatMapToDouble(
                                range ->
                                    DoubleStream.of(
                                        range.low(), Math.min(range.high(), 3 * largest)))));
    Chart chart =
        new Chart(
            Chart.Axis.around(
                losses ? "increase in loss when the feature is replaced" : "statistic", ends),
            new Chart.Axis("", 0, shown.size() + 1.0),
            true);
    for (int i = 0; i < shown.size(); i++) {
      FeatureEvidence feature = shown.get(i);
      int row = i + 1;
      chart.name(row, feature.name());
      feature
          .interval()
          .ifPresent(
              range ->
                  chart.line(
                      range.low(), row, range.high(), row, isSelected(feature) ? "yes" : "no"));
      chart.point(size(feature), row, isSelected(feature), feature.name());
    }
    return chart.figure(
        "Importance",
        "The "
            + Text.count(shown.size(), "feature")
            + " with the most evidence; filled points are selected. "
            + (shown.stream().anyMatch(feature -> feature.interval().isPresent())
                ? "Lines are 95% intervals."
                : "This analysis gives no intervals."));
  }

  private String cuts() {
    boolean pValues = selection.rule().usesPValues();
    Set<String> family = selection.decision().adjusted().keySet();
    List<FeatureEvidence> sorted =
        ranked.stream()
            .filter(feature -> !pValues || family.contains(feature.name()))
            .sorted(
                Comparator.comparingDouble(
                    feature ->
                        pValues ? feature.pValue().orElse(1) : -Math.abs(feature.statistic())))
            .limit(Math.min(MOST_RANKED, 2L * selection.names().size() + 20))
            .toList();
    double[] heights =
        sorted.stream()
            .mapToDouble(
                feature -> pValues ? surprise(feature.pValue().orElse(1)) : feature.statistic())
            .toArray();
    double[] cuts =
        pValues
            ? Arrays.stream(Cuts.of(selection.rate(), selection.rule(), family.size()))
                .limit(sorted.size())
                .map(Charts::surprise)
                .toArray()
            : new double[0];
    Chart chart =
        new Chart(
            new Chart.Axis("rank", 0, sorted.size() + 1.0),
            Chart.Axis.around(
                pValues ? "-log10 p-value" : "statistic",
                DoubleStream.concat(Arrays.stream(heights), Arrays.stream(cuts))),
            false);
    chart.curve(IntStream.rangeClosed(1, cuts.length).asDoubleStream().toArray(), cuts, "cut");
    if (!pValues && selection.rule() != Rule.E_VALUES) {
      ranked.stream()
          .filter(this::isSelected)
          .mapToDouble(FeatureEvidence::statistic)
          .min()
          .ifPresent(least -> chart.line(0, least, sorted.size() + 1.0, least, "cut"));
    }
    IntStream.range(0, sorted.size())
        .forEach(
            i -> chart.point(i + 1, heights[i], isSelected(sorted.get(i)), sorted.get(i).name()));
    return pValues
        ? chart.figure(
            "P-values against their cuts",
            "The smallest p-values, and in red the cuts of "
                + selection.rule().title()
                + ". Heights stop at 30.")
        : chart.figure(
            "Statistics by size",
            "A false feature is as likely to fall below zero as above it, so the negative ones estimate the mistakes. A red line marks the weakest selected.");
  }

  private String levels() {
    double level = selection.rate().level();
    double top = Math.max(0.3, Math.min(0.99, 1.5 * level));
    double[] levels =
        DoubleStream.concat(
                IntStream.rangeClosed(1, 30).mapToDouble(i -> top * i / 30), DoubleStream.of(level))
            .sorted()
            .toArray();
    double[] counts =
        Arrays.stream(levels)
            .map(
                other ->
                    selection.evidence().select(selection.rate().withLevel(other)).names().size())
            .toArray();
    Chart chart =
        new Chart(
            new Chart.Axis(
                selection.rate().kind() == ErrorRate.Kind.FDR ? "FDR level" : "alpha", 0, top),
            new Chart.Axis(
                "features selected", 0, 1.05 * Arrays.stream(counts).max().orElseThrow() + 1.5),
            false);
    chart.curve(levels, counts, "curve");
    chart.point(level, selection.names().size(), true, selection.rate().toString());
    return chart.figure(
        "Selection by level",
        "The point is this report's. The guarantee holds for a level that was chosen before seeing this curve.");
  }

  private String alongColumns() {
    List<FeatureEvidence> all = selection.evidence().features();
    ToDoubleFunction<FeatureEvidence> height =
        feature ->
            feature.pValue().isPresent()
                ? surprise(feature.pValue().getAsDouble())
                : feature.statistic();
    BinaryOperator<Integer> taller =
        BinaryOperator.maxBy(
            Comparator.comparingDouble(j -> Math.abs(height.applyAsDouble(all.get(j)))));
    Collection<Integer> shown =
        IntStream.range(0, all.size())
            .filter(j -> all.get(j).role() == FeatureEvidence.Role.TESTED)
            .boxed()
            .collect(
                Collectors.toMap(
                    j -> (long) j * SLOTS / all.size() * 2 + (isSelected(all.get(j)) ? 1 : 0),
                    j -> j,
                    taller,
                    TreeMap::new))
            .values();
    Chart chart =
        new Chart(
            new Chart.Axis("position among the features", 0, all.size() + 1.0),
            Chart.Axis.around(
                ranked.get(0).pValue().isPresent() ? "-log10 p-value" : "statistic",
                ranked.stream().mapToDouble(height)),
            false);
    shown.forEach(
        j ->
            chart.point(
                j + 1,
                height.applyAsDouble(all.get(j)),
                isSelected(all.get(j)),
                all.get(j).name()));
    return chart.figure(
        "Along the columns",
        "The features that the model used, in the table's order."
            + (all.size() > SLOTS ? " Of those that would overlap, the strongest is drawn." : ""));
  }
}
