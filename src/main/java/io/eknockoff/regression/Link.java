package io.eknockoff.regression;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A response as a piecewise-linear function of an index.
 *
 * @param weights of a constant, the index, and each hinge
 * @param bent whether the hinges explain more than chance allows
 */
@Internal
public record Link(List<Term> hinges, double[] weights, boolean bent) {
  /** Quantiles at which hinges see a bend. */
  static final List<Double> KNOTS = List.of(.1, .3, .5, .7, .9);

  /** The 0.999 quantile of chi-squared, for so many knots. */
  static final double BENT = 20.5;

  private static final double RIDGE = 1.01; // settles the index's scale, which the link can undo
  private static final double ROUNDING = 1e-5; // a share of a sum of squares that floats blur

  /** By least squares on weighted vectors. */
  public static Link fit(float[] index, float[] y, UnaryOperator<float[]> weigh) {
    List<Term> hinges = Term.hinges(Term.INDEX, index, KNOTS);
    List<float[]> vectors =
        Stream.concat(regressors(hinges, index).stream(), Stream.of(y)).map(weigh).toList();
    ForwardSelection fit = new ForwardSelection(vectors, vectors.size() - 1);
    double gain = new ForwardSelection(vectors, 2).rss() - fit.rss();
    return new Link(hinges, fit.weights(), gain * y.length > BENT * fit.rss());
  }

  /** An index's weights after two Gauss-Newton steps for y = link(index). */
  public static double[] refined(
      List<float[]> columns, double[] weights, float[] y, UnaryOperator<float[]> weigh) {
    return step(columns, step(columns, weights, y, weigh), y, weigh);
  }

  private static double[] step(
      List<float[]> columns, double[] weights, float[] y, UnaryOperator<float[]> weigh) {
    float[] index = Vectors.combine(weights, columns);
    Link link = fit(index, y, weigh);
    float[] slope = link.slope(index);
    List<float[]> vectors = regressors(link.hinges, index);
    int first = vectors.size();
    columns.forEach(column -> vectors.add(Vectors.times(column, slope)));
    int size = vectors.size();
    vectors.add(y);
    double[][] gram = Gram.of(vectors.stream().map(weigh).toList());
    IntStream.range(first, size).forEach(a -> gram[a][a] *= RIDGE);
    double[][] factor = Matrices.cholesky(Arrays.copyOf(gram, size), ROUNDING);
    double[] step = Matrices.solve(factor, Arrays.copyOf(gram[size], size));
    return IntStream.range(0, weights.length)
        .mapToDouble(a -> weights[a] + step[first + a])
        .toArray();
  }

  /** A constant, the index, and its hinges. */
  private static List<float[]> regressors(List<Term> hinges, float[] index) {
    List<float[]> all = new ArrayList<>(List.of(Vectors.ones(index.length), index));
    all.addAll(Term.values(hinges, j -> index));
    return all;
  }

  /** The function's slope at each value of an index. */
  public float[] slope(float[] index) {
    float[] slope = Vectors.shift(new float[index.length], (float) weights[1]);
    for (int k = 0; k < hinges.size(); k++) {
      Ramp hinge = hinges.get(k).factors().get(0);
      float change = (float) (hinge.scale() * weights[k + 2]);
      float[] values = hinge.values(index);
      for (int i = 0; i < slope.length; i++) {
        slope[i] += values[i] > 0 ? change : 0;
      }
    }
    return slope;
  }
}
