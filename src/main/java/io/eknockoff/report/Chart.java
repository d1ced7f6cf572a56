package io.eknockoff.report;

import io.eknockoff.runtime.Text;
import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A small SVG plot with linear axes. */
final class Chart {
  private static final int WIDTH = 520;
  private static final int TOP = 12;
  private static final int RIGHT = 18;
  private static final int BOTTOM = 42;

  /** A range of values, widened so that no point sits on its edge. */
  record Axis(String title, double low, double high) {
    static Axis around(String title, DoubleStream values) {
      DoubleSummaryStatistics range =
          DoubleStream.concat(values.filter(Double::isFinite), DoubleStream.of(0))
              .summaryStatistics();
      double margin =
          range.getMax() > range.getMin() ? 0.04 * (range.getMax() - range.getMin()) : 1;
      return new Axis(
          title, range.getMin() < 0 ? range.getMin() - margin : 0, range.getMax() + margin);
    }

    /** Round values, about five of them. */
    List<BigDecimal> ticks(boolean whole) {
      double rough = Math.max(whole ? 1 : Double.MIN_NORMAL, (high - low) / 6);
      BigDecimal power = BigDecimal.ONE.scaleByPowerOfTen((int) Math.floor(Math.log10(rough)));
      BigDecimal step =
          IntStream.of(1, 2, 5, 10, 20)
              .mapToObj(factor -> power.multiply(BigDecimal.valueOf(factor)))
              .filter(size -> size.doubleValue() >= rough)
              .findFirst()
              .orElseThrow();
      return LongStream.rangeClosed(
              (long) Math.ceil(low / step.doubleValue()),
              (long) Math.floor(high / step.doubleValue()))
          .mapToObj(count -> step.multiply(BigDecimal.valueOf(count)))
          .toList();
    }
  }

  private final StringBuilder svg = new StringBuilder();
  private final Axis across;
  private final Axis up;
  private final int left;
  private final int height;

  /** With {@code named} rows the vertical axis has labels of its own, and no scale. */
  Chart(Axis across, Axis up, boolean named) {
    this.across = across;
    this.up = up;
    left = named ? 130 : 62;
    height = named ? TOP + BOTTOM + (int) (up.high * 16) : 290;
    for (BigDecimal tick : across.ticks(!named && across.high > 1)) {
      line(tick.doubleValue(), up.low, tick.doubleValue(), up.high, "grid");
      text(x(tick.doubleValue()), height - BOTTOM + 16, "middle", label(tick));
    }
    text((left + WIDTH - RIGHT) / 2.0, height - 6, "middle", across.title);
    for (BigDecimal tick : named ? List.<BigDecimal>of() : up.ticks(up.high > 1)) {
      line(across.low, tick.doubleValue(), across.high, tick.doubleValue(), "grid");
      name(tick.doubleValue(), label(tick));
    }
    svg.append(
        Text.format(
            "<text transform='translate(12 %d) rotate(-90)' text-anchor='middle'>%s</text>",
            (height - BOTTOM) / 2, Html.escape(up.title)));
  }

  private static String label(BigDecimal tick) {
    String plain = tick.stripTrailingZeros().toPlainString();
    return plain.length() <= 7 ? plain : Text.format("%.1e", tick);
  }

  private double x(double value) {
    return left
        + (WIDTH - left - RIGHT)
            * Math.max(0, Math.min(1, (value - across.low) / (across.high - across.low)));
  }

  private double y(double value) {
    return height
        - BOTTOM
        - (height - BOTTOM - TOP) * Math.max(0, Math.min(1, (value - up.low) / (up.high - up.low)));
  }

  private void text(double x, double y, String anchor, String text) {
    svg.append(
        Text.format(
            "<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", x, y, anchor, Html.escape(text)));
  }

  /** A label on the vertical axis. */
  void name(double at, String name) {
    text(
        left - 6,
        y(at) + 4,
        "end",
        name.codePointCount(0, name.length()) <= 17
            ? name
            : name.substring(0, name.offsetByCodePoints(0, 16)) + "\u2026");
  }

  void line(double x1, double y1, double x2, double y2, String style) {
    curve(new double[] {x1, x2}, new double[] {y1, y2}, style);
  }

  void curve(double[] xs, double[] ys, String style) {
    svg.append(
        Text.format(
            "<polyline class='%s' points='%s'/>",
            style,
            IntStream.range(0, xs.length)
                .mapToObj(i -> Text.format("%.1f,%.1f", x(xs[i]), y(ys[i])))
                .collect(Collectors.joining(" "))));
  }

  void point(double x, double y, boolean selected, String title) {
    svg.append(
        Text.format(
            "<circle class='%s' cx='%.1f' cy='%.1f' r='3.2'><title>%s</title></circle>",
            selected ? "yes" : "no", x(x), y(y), Html.escape(title)));
  }

  String figure(String heading, String caption) {
    return Text.format(
        "<figure><h2>%s</h2><svg viewBox='0 0 %d %d' role='img' aria-label='%1$s'>%s</svg><figcaption>%s</figcaption></figure>%n",
        Html.escape(heading), WIDTH, height, svg, Html.escape(caption));
  }
}
