package io.eknockoff.report;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/** A small SVG plot with linear axes. */
final class Chart {
  // In pixels: a plot is still legible on a phone, with margins for 12-pixel labels.
  private static final int WIDTH = 400;
  private static final int WIDE = 1040; // across a desktop page
  private static final int SMALL = 260; // four of which fit there
  static final int LETTERS = 26; // that fit under a small one
  private static final double LETTER = 8;
  private static final int ARROW = 6;
  private static final int TOP = 12;
  private static final int RIGHT = 18;
  private static final int BOTTOM = 42;
  private static final double FLAT = 1e-12; // of its values: a range that is only rounding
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

    /** The same without reaching to zero. */
    static Axis spanning(String title, DoubleStream values) {
      DoubleSummaryStatistics range = values.filter(Double::isFinite).summaryStatistics();
      double width = range.getMax() - range.getMin();
      double margin =
          width > FLAT * Math.abs(range.getMax())
              ? MARGIN * width
              : Math.max(1, MARGIN * Math.abs(range.getMax()));
      return new Axis(title, range.getMin() - margin, range.getMax() + margin);
    }

    /** How far along the axis a value lies, from 0 to 1. */
    double share(double value) {
      return Math.max(0, Math.min(1, (value - low) / (high - low)));
    }

    /** Round values, at most so many. */
    List<BigDecimal> ticks(boolean whole, int most) {
      double rough = Math.max(whole ? 1 : Double.MIN_NORMAL, (high - low) / most);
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
  private final int width;

  /** With {@code named} rows the vertical axis has labels of its own, and no scale. */
  Chart(Axis across, Axis up, boolean named) {
    this(across, up, WIDTH, named ? TOP + BOTTOM + (int) (up.high * 16) : 290, named ? 130 : 62);
    scales(
        across.ticks(!named && across.high > 1, 5), named ? List.of() : up.ticks(up.high > 1, 6));
  }

  private Chart(Axis across, Axis up, int width, int height, int left) {
    this.across = across;
    this.up = up;
    this.width = width;
    this.height = height;
    this.left = left;
  }

  /** A plot of half the width. Unless {@code scaled}, its horizontal axis has {@link #level}s. */
  static Chart small(Axis across, Axis up, boolean scaled) {
    Chart chart = new Chart(across, up, SMALL, 180, 62);
    chart.scales(scaled ? across.ticks(false, 4) : List.of(), up.ticks(false, 5));
    return chart;
  }

  /** A plot across the page, whose horizontal axis has {@link #level}s. */
  static Chart wide(Axis across, Axis up, boolean phone) {
    Chart chart = new Chart(across, up, phone ? WIDTH : WIDE, 320, 62);
    chart.scales(List.of(), up.ticks(up.high > 1, 6));
    return chart;
  }

  /** A shade behind all that is drawn, between two values of the horizontal axis. */
  void stripe(double from, double to) {
    svg.insert(
        0,
        Text.format(
            "<rect class='stripe' x='%.1f' y='%d' width='%.1f' height='%d'/>",
            x(from), TOP, x(to) - x(from), height - BOTTOM - TOP));
  }

  /** The share of the horizontal axis that a letter takes. */
  double letter() {
    return LETTER / (width - left - RIGHT);
  }

  /** A dashed line at the height to which larger values are brought down. */
  void ceiling(double at) {
    line(across.low, at, across.high, at, "ceiling");
  }

  /** A line at some height, with an arrowhead at an end that lies beyond the axis. */
  void interval(double low, double high, double at, String style) {
    line(low, at, high, at, style);
    String head = "<path class='beyond %s' d='M%.1f,%.1f l%d,4 l%d,4'/>";
    if (high > across.high) {
      draw(head, style, x(high) - ARROW, y(at) - 4, ARROW, -ARROW);
    }
  }

  /** A label above a point. */
  void above(double x, double y, String label) {
    text(x(x), y(y) - 7, "middle", label);
  }

  private void scales(List<BigDecimal> along, List<BigDecimal> upward) {
    for (BigDecimal tick : along) {
      line(tick.doubleValue(), up.low, tick.doubleValue(), up.high, "grid");
      text(x(tick.doubleValue()), height - BOTTOM + 16, "middle", label(tick));
    }
    text((left + width - RIGHT) / 2.0, height - 6, "middle", across.title);
    for (BigDecimal tick : upward) {
      line(across.low, tick.doubleValue(), across.high, tick.doubleValue(), "grid");
      name(tick.doubleValue(), label(tick));
    }
    String turned = "<text transform='translate(12 %d) rotate(-90)' text-anchor='middle'>%s</text>";
    draw(turned, (height - BOTTOM) / 2, Html.escape(shortened(up.title, 22)));
  }

  private static String label(BigDecimal tick) {
    String plain = tick.stripTrailingZeros().toPlainString();
    return plain.length() <= 7 ? plain : Text.format("%.1e", tick);
  }

  private double x(double value) {
    return left + (width - left - RIGHT) * across.share(value);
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
    String label = shortened(name, 17);
    // The font is not known, so a label that may be too long is squeezed into the margin.
    double guess =
        label.codePoints().mapToDouble(letter -> letter < 128 ? LETTER : 1.5 * LETTER).sum();
    String squeezed =
        guess > left - 8
            ? Text.format(" textLength='%d' lengthAdjust='spacingAndGlyphs'", left - 8)
            : "";
    draw(
        "<text x='%d' y='%.1f' text-anchor='end'%s>%s</text>",
        left - 6, y(at) + 4, squeezed, Html.escape(label));
  }

  /** One of so many labels on the horizontal axis. */
  void level(double at, String name, int count) {
    text(x(at), height - BOTTOM + 16, "middle", shortened(name, LETTERS / count));
  }

  /** Whether such a label is shown whole. */
  static boolean fits(String name, int count) {
    return shortened(name, LETTERS / count).equals(name);
  }

  private static String shortened(String name, int most) {
    return name.codePointCount(0, name.length()) <= most
        ? name
        : name.substring(0, name.offsetByCodePoints(0, most - 1)) + "\u2026";
  }

  /** The area between two curves. */
  void band(double[] xs, double[] low, double[] high) {
    int[] back = IntStream.range(0, xs.length).map(i -> xs.length - 1 - i).toArray();
    curve(
        ArrayUtils.addAll(xs, Indices.take(xs, back)),
        ArrayUtils.addAll(low, Indices.take(high, back)),
        "band");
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

  /** The same as a triangle that points in a direction, unless that is 0. */
  void point(double x, double y, int direction, boolean selected, String title) {
    if (direction == 0) {
      point(x, y, selected, title);
      return;
    }
    String triangle = "<path class='%s' d='M%.1f,%.1f l4.5,%d h-9 z'><title>%s</title></path>";
    draw(
        triangle,
        selected ? "yes" : "no",
        x(x),
        y(y) - 4.5 * direction,
        8 * direction,
        Html.escape(title));
  }

  String figure(String heading, String caption) {
    return Text.format(
        "<figure><h2>%s</h2><svg viewBox='0 0 %d %d' role='img' aria-label='%1$s'>%s</svg><figcaption>%s</figcaption></figure>%n",
        Html.escape(heading), width, height, svg, Html.escape(caption));
  }
}
