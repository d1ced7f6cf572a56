package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.FeatureEvidence.Interval;
import io.eknockoff.Selection;
import io.eknockoff.control.Cuts;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.report.Chart.Axis;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The four plots of one result. None draws more than a few hundred points. */
record Charts(Result result, Selection selection, List<FeatureEvidence> ranked) {
  private static final int MOST_NAMED = 30; // rows of labels that fit beside the next plot
  private static final int RUNNERS_UP = 5; // unselected ones among them, for comparison
  private static final int MOST_RANKED = 300; // points, beyond which they merge into a line
  private static final int PAST_CUT = 20; // ranks, so that the crossing shows
  private static final int SLOTS = 400; // about one for each pixel across
  private static final double ABOVE_CUT = 2; // times the first cut; more would flatten the crossing
  static final double TALLEST = 30; // -log10 p; a smaller p-value says no more
  private static final int LEVELS = 30; // steps of the curve; each costs a selection
  private static final double WIDEST = 3; // times the largest estimate; an interval may be endless

  static String of(Result result) {
    Charts all = new Charts(result, result.selection(), result.ranked());
    return all.ranked.isEmpty()
        ? ""
        : "<div class='charts'>"
            + all.importance()
            + all.cuts()
            + all.levels()
            + all.alongColumns()
            + "</div>";
  }

  private void point(Chart chart, double x, double y, FeatureEvidence feature) {
    chart.point(x, y, selection.contains(feature.name()), feature.name());
  }

  private static double size(FeatureEvidence feature) {
    return feature.lossIncrease().orElse(feature.statistic());
  }

  static double surprise(double pValue) {
    return Math.min(TALLEST, -Math.log10(pValue));
  }

  static double height(FeatureEvidence feature, boolean pValues) {
    return pValues ? surprise(feature.pValue().orElse(1)) : feature.statistic();
  }

  private String importance() {
    List<FeatureEvidence> shown = new ArrayList<>(result.leading(RUNNERS_UP, MOST_NAMED));
    shown.sort(Comparator.comparingDouble(Charts::size));
    double most = WIDEST * Math.max(0, size(shown.get(shown.size() - 1)));
    List<Interval> ranges = shown.stream().flatMap(feature -> feature.interval().stream()).toList();
    DoubleStream ends =
        ranges.stream().flatMapToDouble(to -> DoubleStream.of(to.low(), Math.min(to.high(), most)));
    boolean losses = shown.get(0).lossIncrease().isPresent();
    String title = losses ? "loss increase" : "statistic";
    Axis across = Axis.around(title, ends, shown.stream().mapToDouble(Charts::size));
    Chart chart = new Chart(across, new Axis("", 0, shown.size() + 1.0), true);
    for (int i = 0; i < shown.size(); i++) {
      FeatureEvidence feature = shown.get(i);
      int row = i + 1;
      String style = selection.contains(feature.name()) ? "yes" : "no";
      chart.name(row, feature.name());
      feature.interval().ifPresent(range -> chart.interval(range.low(), range.high(), row, style));
      chart.point(
          size(feature),
          row,
          result.legend().direction(feature),
          selection.contains(feature.name()),
          feature.name());
    }
    String lines =
        ranges.isEmpty()
            ? "This analysis gives no intervals."
            : "Lines are the 95% intervals"
                + (ranges.stream().anyMatch(to -> to.high() > across.high())
                    ? "; one that ends in an arrowhead goes on."
                    : ".");
    String caption = "The %s with the most evidence. Filled marks are selected. %s%s";
    String signs =
        shown.stream().allMatch(feature -> feature.direction() == 0)
            ? ""
            : "A triangle points in the direction of the effect. ";
    return chart.figure(
        "Importance", Text.format(caption, Text.count(shown.size(), "feature"), signs, lines));
  }

  private String cuts() {
    Rule rule = selection.rule();
    boolean pValues = rule.usesPValues();
    Set<String> family = selection.decision().adjusted().keySet();
    ToDoubleFunction<FeatureEvidence> order =
        feature -> pValues ? feature.pValue().orElse(1) : -Math.abs(feature.statistic());
    List<FeatureEvidence> sorted =
        ranked.stream()
            .filter(feature -> !pValues || family.contains(feature.name()))
            .sorted(Comparator.comparingDouble(order))
            .limit(Math.min(MOST_RANKED, 2L * selection.names().size() + PAST_CUT))
            .toList();

    double[] all = pValues ? Cuts.of(selection.rate(), rule, family.size()) : new double[0];
    double[] cuts = Arrays.stream(all).limit(sorted.size()).map(Charts::surprise).toArray();
    double ceiling =
        cuts.length == 0 ? Double.POSITIVE_INFINITY : Math.ceil(ABOVE_CUT * cuts[0] + 1);
    double[] heights =
        sorted.stream()
            .mapToDouble(feature -> Math.min(ceiling, height(feature, pValues)))
            .toArray();
    Axis up =
        Axis.around(
            pValues ? "-log10 p-value" : "statistic", Arrays.stream(heights), Arrays.stream(cuts));
    Chart chart = new Chart(new Axis("rank", 0, sorted.size() + 1.0), up, false);
    String capped = capped(chart, heights, ceiling);
    chart.curve(IntStream.rangeClosed(1, cuts.length).asDoubleStream().toArray(), cuts, "cut");
    if (!pValues && rule != Rule.E_VALUES && !selection.names().isEmpty()) {
      Stream<FeatureEvidence> chosen = ranked.stream().limit(selection.names().size());
      double least = chosen.mapToDouble(FeatureEvidence::statistic).min().orElseThrow();
      chart.line(0, least, sorted.size() + 1.0, least, "cut");
    }
    IntStream.range(0, sorted.size()).forEach(i -> point(chart, i + 1, heights[i], sorted.get(i)));
    String caption =
        pValues
            ? "The smallest p-values in order. A height of 3 is a p-value of 0.001, so higher is stronger. The red line is the cut for each rank; the selection ends where the points fall below it. "
                + corrected(family.size())
                + capped
            : "A false feature is as likely to fall below zero as above it, so the negative ones estimate the mistakes. A red line marks the weakest selected.";
    return chart.figure(pValues ? "P-values against their cuts" : "Statistics by size", caption);
  }

  /** Marks the height to which points were brought down, and says so; empty if none was. */
  static String capped(Chart chart, double[] heights, double ceiling) {
    if (Arrays.stream(heights).noneMatch(height -> height >= ceiling)) {
      return "";
    }
    chart.ceiling(ceiling);
    return Text.format(" Points on the dashed line are at 1e-%.0f or smaller.", ceiling);
  }

  private String corrected(int family) {
    return family == result.candidates()
        ? Text.format("The cuts allow for all %s.", Text.count(family, "feature"))
        : Text.format(
            "The cuts allow for %d of the %d features: %s.",
            family,
            result.candidates(),
            !result.setting("environments").isEmpty()
                ? "those that could be selected at all"
                : result.setting("scheme").equals("all-rows")
                    ? "the others were not tested, because the model does not use them, and each p-value allows for the model's having chosen its feature"
                    : "the others were not tested, because the model that was fitted to other rows does not use them");
  }

  private String levels() {
    ErrorRate rate = selection.rate();
    double top =
        Math.max(0.3, Math.min(0.99, 1.5 * rate.level())); // past the usual levels, and ours
    DoubleStream grid = IntStream.rangeClosed(1, LEVELS).mapToDouble(i -> top * i / LEVELS);
    double[] levels = DoubleStream.concat(grid, DoubleStream.of(rate.level())).sorted().toArray();
    double[] counts = new double[levels.length];
    Arrays.setAll(
        counts, i -> selection.evidence().select(rate.withLevel(levels[i])).names().size());
    Axis across =
        new Axis(rate.kind() == ErrorRate.Kind.FDR ? "FDR level" : "chance allowed", 0, top);
    Axis up = Axis.around("features selected", Arrays.stream(counts), DoubleStream.of(2));
    Chart chart = new Chart(across, up, false);
    chart.curve(levels, counts, "curve");
    chart.point(rate.level(), selection.names().size(), true, rate.toString());
    return chart.figure(
        "Selection by level",
        "How many features a stricter or a laxer level would select; the point is this report's. The bound holds only for a level that was chosen before seeing this curve.");
  }

  private String alongColumns() {
    List<FeatureEvidence> all = selection.evidence().features();
    boolean pValues = ranked.get(0).pValue().isPresent();
    double[] heights = all.stream().mapToDouble(feature -> height(feature, pValues)).toArray();
    Map<Long, Integer> shown = new TreeMap<>();
    for (int j : Indices.where(all.size(), k -> all.get(k).role() == FeatureEvidence.Role.TESTED)) {
      long slot =
          (long) j * SLOTS / all.size() * 2 + (selection.contains(all.get(j).name()) ? 1 : 0);
      shown.merge(slot, j, (a, b) -> Math.abs(heights[a]) >= Math.abs(heights[b]) ? a : b);
    }
    Axis across = new Axis("position among the features", 0, all.size() + 1.0);
    Axis up = Axis.around(pValues ? "-log10 p-value" : "statistic", Arrays.stream(heights));
    Chart chart = new Chart(across, up, false);
    String capped = capped(chart, heights, pValues ? TALLEST : Double.POSITIVE_INFINITY);
    shown.values().forEach(j -> point(chart, j + 1, heights[j], all.get(j)));
    return chart.figure(
        "Along the columns",
        "The features that the model used, in the table's order."
            + (all.size() > SLOTS ? " Of those that would overlap, the strongest is drawn." : "")
            + capped);
  }
}
