package io.eknockoff.regression;

import io.eknockoff.family.Information;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.rows.Shares;
import io.eknockoff.rows.Whitening;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;

/**
 * The inner product of generalised least squares: a vector is weighed by the rows' information, and
 * then whitened for what they share. Regression on weighed vectors is plain least squares.
 */
@Internal
public record Metric(Information information, RowDesign design) {
  /** That of a number in so many rows, which has no weights but the design's. */
  public static Metric of(RowDesign design, int rows) {
    return of(Vectors.ones(rows), design);
  }

  /** That of rows whose residuals have these variances. */
  static Metric of(float[] variances, RowDesign design) {
    float[] roots = Vectors.times(variances, design.weights(variances.length));
    for (int i = 0; i < roots.length; i++) {
      roots[i] = (float) Math.sqrt(roots[i]);
    }
    return new Metric(new Information.Diagonal(roots), design);
  }

  /** The square root of each row's weight, where nothing is whitened. */
  public float[] roots() {
    return information.roots();
  }

  /** A vector in the coordinates of plain least squares, as a new array. */
  public float[] weigh(float[] vector) {
    return whitening().whiten(information.weigh(vector));
  }

  /** The same for many. */
  public float[][] weigh(float[][] vectors) {
    return whitening().whiten(Matrices.map(vectors, information::weigh));
  }

  /** The vector whose plain product with any column is that of a weighed one with it, weighed. */
  public float[] back(float[] weighed) {
    return information.back(whitening().back(weighed));
  }

  /** The step that follows the weighing by the information. */
  Whitening whitening() {
    return design.dependence().whitening();
  }

  /**
   * A weighed vector whose entries go with the {@link #roots}. Clusters that share nothing are
   * still rotated, so that each one's mean has a place of its own; that is undone.
   */
  public float[] byRow(float[] weighed) {
    Dependence rows = design.dependence();
    return rows.isPresent() && rows.shares().equals(Shares.NONE)
        ? whitening().back(weighed)
        : weighed;
  }

  /** Turns a weighed column's products with the weighed residual into each row's own part. */
  public void attribute(float[] weighed, double[] products) {
    information.attribute(() -> whitening().back(weighed), products);
  }

  /** A family's residual on the scale of the score. */
  public float[] working(float[] residual) {
    return information.solve(
        design.isWeighted() ? Vectors.times(residual, design.sampling()) : residual);
  }

  /** The same on the rows that a screen searches. */
  Metric on(CurveScreen screen) {
    return screen.rows().length == roots().length
        ? this
        : new Metric(new Information.Diagonal(screen.take(roots())), design.take(screen.rows()));
  }
}
