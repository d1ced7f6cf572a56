package io.eknockoff.report;

import io.eknockoff.runtime.Text;
import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A small SVG plot with linear axes. */
final class Chart {
  // In pixels: two plots fit side by side, with margins for 12-pixel labels.
  private static final int WIDTH = 520;
  private static final int TOP = 12;
  private static final int RIGHT = 18;
  private static final int BOTTOM = 42;
  private static final double MARGIN = 0.04; // of an axis: more than a point's radius

  /** A range of values, widened so that no point sits on its edge. */
  record Axis(String title, double low, double high) {
    static Axis around(String title, DoubleStream... values) {
      DoubleSummaryStatistics range =
          Stream.of(values)
              .flatMapToDouble(all -> all)
              .filter(Double::isFinite)
              .summaryStatistics();
      double low = Math.min(0, range.getMin());
      double high = Math.max(0, range.getMax());
      double margin = high > low ? MARGIN * (high - low) : 1;
      return new Axis(title, low < 0 ? low - margin : 0, high + margin);
    }

    /** How far along the axis a value lies, from 0 to 1. */
    double share(double value) {
      return Math.max(0, Math.min(1, (value - low) / (high - low)));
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
    String turned = "<text transform='translate(12 %d) rotate(-90)' text-anchor='middle'>%s</text>";
    draw(turned, (height - BOTTOM) / 2, Html.escape(up.title));
  }

  private static String label(BigDecimal tick) {
    String plain = tick.stripTrailingZeros().toPlainString();
    return plain.length() <= 7 ? plain : Text.format("%.1e", tick);
  }

  private double x(double value) {
    return left + (WIDTH - left - RIGHT) * across.share(value);
  }

  private double y(double value) {
    return height - BOTTOM - (height - BOTTOM - TOP) * up.share(value);
  }

  private void draw(String element, Object... values) {
    svg.append(Text.format(element, values));
  }

  private void text(double x, double y, String anchor, String text) {
    draw("<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", x, y, anchor, Html.escape(text));
  }

  /** A label on the vertical axis. */
  void name(double at, String name) {
    boolean fits = name.codePointCount(0, name.length()) <= 17;
    String shown = fits ? name : name.substring(0, name.offsetByCodePoints(0, 16)) + "\u2026";
    text(left - 6, y(at) + 4, "end", shown);
  }

  void line(double x1, double y1, double x2, double y2, String style) {
    curve(new double[] {x1, x2}, new double[] {y1, y2}, style);
  }

  void curve(double[] xs, double[] ys, String style) {
    Stream<String> points =
        IntStream.range(0, xs.length).mapToObj(i -> Text.format("%.1f,%.1f", x(xs[i]), y(ys[i])));
    draw("<polyline class='%s' points='%s'/>", style, String.join(" ", points.toList()));
  }

  void point(double x, double y, boolean selected, String title) {
    String circle = "<circle class='%s' cx='%.1f' cy='%.1f' r='3.2'><title>%s</title></circle>";
    draw(circle, selected ? "yes" : "no", x(x), y(y), Html.escape(title));
  }

  String figure(String heading, String caption) {
    return Text.format(
        "<figure><h2>%s</h2><svg viewBox='0 0 %d %d' role='img' aria-label='%1$s'>%s</svg><figcaption>%s</figcaption></figure>%n",
        Html.escape(heading), WIDTH, height, svg, Html.escape(caption));
  }
}
