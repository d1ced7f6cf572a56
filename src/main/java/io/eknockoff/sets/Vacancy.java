package io.eknockoff.sets;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One open place in a sparse model, and how well each column would fill it: its Bayes factor
 * against leaving the place empty.
 *
 * <p>Let d be a column's square and c its product with the response, both beside the model's other
 * columns. Under a normal weight whose variance is the noise's over a ridge h, the factor is sqrt(h
 * / (d + h)) exp(g / 2), with the gain g = c^2 / (d + h). If the noise's variance is unknown, exp(g
 * / 2) becomes (1 - g / rss)^(-n / 2). Several scores' factors multiply.
 */
final class Vacancy {
  private static final double NEGLIGIBLE = 16; // a log factor this far below the best adds 1e-7
  private static final double SMALL = 0.05; // below it three terms give a logarithm to 1e-6

  private static final double STEPS = 64; // of the table below, for each power of e
  private static final double[] DECAYS =
      IntStream.range(0, (int) (NEGLIGIBLE * STEPS))
          .mapToDouble(step -> Math.exp(-(step + 0.5) / STEPS))
          .toArray();

  private final List<Tableau> tableaus;
  private final int freedom;
  private final double temper;
  private final double[][] squares;
  private final double[][] products;
  private final double[] gains;
  private final int[] contenders;
  private final double[] cumulative;
  private int count;
  private double rss;

  /** The noise has so many degrees of freedom; at 0 its variance is known to be 1. */
  Vacancy(List<Tableau> tableaus, int width, int freedom) {
    this.tableaus = tableaus;
    this.freedom = freedom;
    temper = tableaus.size() == 1 ? 1 : 1 - 1.0 / tableaus.size(); // K classes have K - 1 scores
    squares = new double[tableaus.size()][width];
    products = new double[tableaus.size()][width];
    gains = new double[width];
    contenders = new int[width];
    cumulative = new double[width];
  }

  /**
   * Opens the place of a term, or a new one at -1. Returns the logarithm of the sum of the factors
   * of all columns but the model's others.
   */
  double open(int place, double ridge, int[] model, int size) {
    Arrays.fill(gains, 0);
    for (int k = 0; k < squares.length; k++) {
      tableaus.get(k).open(place, squares[k], products[k]);
      addGains(squares[k], products[k], ridge, gains);
    }
    rss = tableaus.get(0).rss(place);
    for (int a = 0; a < size; a++) {
      gains[model[a]] = a == place ? gains[model[a]] : Double.NEGATIVE_INFINITY;
    }
    return weigh(ridge);
  }

  private static void addGains(double[] squares, double[] products, double ridge, double[] gains) {
    for (int j = 0; j < gains.length; j++) {
      gains[j] += products[j] * products[j] / (squares[j] + ridge);
    }
  }

  private double weigh(double ridge) {
    double best = 0;
    for (double gain : gains) {
      best = gain > best ? gain : best;
    }
    // The log factor is convex in the gain, so it falls at least as fast as its slope at 0 says.
    double least = best - 2 * NEGLIGIBLE * (freedom == 0 ? 1 / temper : rss / freedom);
    double top = fit(best);
    double total = 0;
    count = 0;
    for (int j = 0; j < gains.length; j++) {
      if (gains[j] >= least) {
        total += decay(top - fit(gains[j])) * parsimony(j, ridge);
        contenders[count] = j;
        cumulative[count++] = total;
      }
    }
    return top + Math.log(total);
  }

  /** exp(-x) to four digits, at a third of its cost; 0 where that is negligible. */
  private static double decay(double x) {
    int step = (int) (x * STEPS);
    return step < DECAYS.length ? DECAYS[step] * (1 + (step + 0.5) / STEPS - x) : 0;
  }

  private double fit(double gain) {
    if (freedom == 0) {
      return temper * gain / 2;
    }
    double share = gain / rss;
    return share < SMALL
        ? freedom * share * (0.5 + share * (0.25 + share / 6))
        : -0.5 * freedom * Math.log(Math.max(Double.MIN_NORMAL, 1 - share));
  }

  private double parsimony(int column, double ridge) {
    double kept = 1;
    for (double[] own : squares) {
      kept *= ridge / (Math.max(0, own[column]) + ridge);
    }
    return temper == 1 ? Math.sqrt(kept) : Math.pow(kept, temper / 2);
  }

  /** The column at a quantile of the factors. */
  int draw(double uniform) {
    int at = Arrays.binarySearch(cumulative, 0, count, uniform * cumulative[count - 1]);
    return contenders[at < 0 ? -at - 1 : at];
  }

  /** The logarithm of one column's factor under any ridge. */
  double logFactor(int column, double ridge) {
    double gain = 0;
    for (int k = 0; k < squares.length; k++) {
      gain += products[k][column] * products[k][column] / (squares[k][column] + ridge);
    }
    return fit(gain) + Math.log(parsimony(column, ridge));
  }
}
