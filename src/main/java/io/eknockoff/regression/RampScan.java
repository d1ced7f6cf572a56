package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One column, sorted, so that one pass of running sums finds the ramp that best explains a
 * residual: among all steps, and among the ramps between two of 25 quantiles.
 */
final class RampScan {
  // What the best of all such shapes gains by chance over a fixed one, in chi-squared.
  private static final double ONE_END = 3.5;
  private static final double TWO_ENDS = 6;
  private static final int LEAST_ROWS = 4; // on each side of a step, or beyond a knot
  private static final int EVEN_KNOTS = 20; // and two more in each tail
  private static final double[] TAIL_KNOTS = {0.01, 0.025, 0.975, 0.99};
  private static final double DEPENDENT = 1e-6; // a smaller share of a square is rounding

  /**
   * A ramp, and the fall in the residual sum of squares that it brings.
   *
   * @param worth that as a chi-squared, less the ramp's {@link #price}
   */
  record Found(Ramp ramp, double gain, double worth) {}

  private final int column;
  private final int[] order;
  private final float[] sorted;
  // The place in the order at which each distinct value starts, and then the number of rows.
  private final int[] starts;
  private final int[] knots;

  RampScan(int column, float[] x) {
    this.column = column;
    order = RankColumns.order(x);
    sorted = Indices.take(x, order);
    starts = starts(sorted);
    DoubleStream even =
        IntStream.rangeClosed(0, EVEN_KNOTS).mapToDouble(k -> (double) k / EVEN_KNOTS);
    int last = starts.length - 2;
    knots =
        DoubleStream.concat(even, Arrays.stream(TAIL_KNOTS))
            .mapToInt(this::valueAt)
            .filter(v -> v == 0 || v == last || (isInside(starts[v]) && isInside(starts[v + 1])))
            .sorted()
            .distinct()
            .toArray();
  }

  private static int[] starts(float[] sorted) {
    int[] starts = new int[sorted.length + 1];
    int count = 1;
    for (int i = 1; i <= sorted.length; i++) {
      if (i == sorted.length || sorted[i] != sorted[i - 1]) {
        starts[count++] = i;
      }
    }
    return Arrays.copyOf(starts, count);
  }

  private boolean isInside(int place) {
    return place >= LEAST_ROWS && place <= sorted.length - LEAST_ROWS;
  }

  /** Which of the distinct values a quantile is. */
  private int valueAt(double quantile) {
    int at = Arrays.binarySearch(starts, (int) (quantile * (sorted.length - 1)));
    return at >= 0 ? at : -at - 2;
  }

  private float value(int distinct) {
    return sorted[starts[distinct]];
  }

  /** The ramp between two quantiles, with mean zero; none if they are equal. */
  Optional<Ramp> between(double from, double to) {
    float low = value(valueAt(from));
    float high = value(valueAt(to));
    double mean = Vectors.mean(new Ramp(column, low, high, 0, 1).values(sorted));
    return low == high ? Optional.empty() : Optional.of(Ramp.rise(column, low, high, mean));
  }

  /** What a ramp must gain, in chi-squared, to pay for the choice of its ends. */
  double price(Ramp ramp) {
    return price(ramp.low(), ramp.high());
  }

  private double price(float low, float high) {
    int free = (low > sorted[0] ? 1 : 0) + (high < sorted[sorted.length - 1] ? 1 : 0);
    return free == 0
        ? 0
        : Math.min(free == 1 ? ONE_END : TWO_ENDS, 2 * Math.log(starts.length - 1));
  }

  /**
   * The best ramp to multiply a parent by; it has mean zero under the parent's squares.
   *
   * @param noise the residual's variance
   * @param beyondLine whether only what it adds to the parent times the column counts
   */
  Optional<Found> best(float[] parent, float[] residual, double noise, boolean beyondLine) {
    Sums sums = new Sums(parent, residual);
    Best best = new Best(sums, noise, beyondLine);
    for (int a = 0; a < knots.length; a++) {
      for (int b = a + 1; b < knots.length; b++) {
        best.offer(knots[a], knots[b]);
      }
    }
    best.offerSteps();
    return Optional.ofNullable(best.found);
  }

  /**
   * Sums over the rows below each distinct value, with w the parent's square and a its product with
   * the residual.
   */
  private final class Sums {
    final double[] w = new double[starts.length];
    final double[] wx = new double[starts.length];
    final double[] wxx = new double[starts.length];
    final double[] a = new double[starts.length];
    final double[] ax = new double[starts.length];

    Sums(float[] parent, float[] residual) {
      add(parent, residual);
    }

    private void add(float[] parent, float[] residual) {
      for (int v = 0; v + 1 < starts.length; v++) {
        double squares = 0;
        double products = 0;
        for (int i = starts[v]; i < starts[v + 1]; i++) {
          float own = parent[order[i]];
          squares += own * own;
          products += own * residual[order[i]];
        }
        double x = sorted[starts[v]];
        w[v + 1] = w[v] + squares;
        wx[v + 1] = wx[v] + squares * x;
        wxx[v + 1] = wxx[v] + squares * x * x;
        a[v + 1] = a[v] + products;
        ax[v + 1] = ax[v] + products * x;
      }
    }
  }

  /** The best of the ramps that were offered. */
  private final class Best {
    private final Sums s;
    private final double noise;
    private final int all = starts.length - 1;
    private final double meanX;
    private final double lineSquares;
    private final double lineProduct;
    private @Nullable Found found;
    private double bar;

    Best(Sums sums, double noise, boolean beyondLine) {
      s = sums;
      this.noise = noise;
      meanX = s.wx[all] / s.w[all];
      lineSquares = beyondLine ? s.wxx[all] - meanX * s.wx[all] : Double.POSITIVE_INFINITY;
      lineProduct = s.ax[all] - meanX * s.a[all];
    }

    void offerSteps() {
      for (int v = 1; v < all; v++) {
        if (isInside(starts[v])) {
          offer(v - 1, v);
        }
      }
    }

    /**
     * With f = clamp(x) - low, which is 0 up to the first distinct value and flat from the second.
     */
    void offer(int first, int second) {
      double low = value(first);
      double rise = value(second) - low;
      int from = first + 1;
      double above = s.w[all] - s.w[second];
      double w = s.w[second] - s.w[from];
      double wx = s.wx[second] - s.wx[from];
      double wxx = s.wxx[second] - s.wxx[from];
      double wf = wx - low * w + rise * above;
      double wff = wxx - 2 * low * wx + low * low * w + rise * rise * above;
      double wfx = wxx - low * wx + rise * (s.wx[all] - s.wx[second]);
      double af =
          s.ax[second]
              - s.ax[from]
              - low * (s.a[second] - s.a[from])
              + rise * (s.a[all] - s.a[second]);
      double mean = wf / s.w[all];
      double along = wfx - meanX * wf;
      double slope = along / lineSquares;
      double product = af - mean * s.a[all] - slope * lineProduct;
      double squares = wff - mean * wf - slope * along;
      if (squares > DEPENDENT * wff && product * product > bar * squares) {
        keep(value(first), value(second), low + mean, product * product / squares);
      }
    }

    private void keep(float low, float high, double origin, double gain) {
      double worth = gain / noise - price(low, high);
      if (found == null || worth > found.worth) {
        found = new Found(Ramp.rise(column, low, high, origin), gain, worth);
        bar = worth * noise;
      }
    }
  }
}
