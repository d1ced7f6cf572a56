package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The test of one column along several functions of it. Each has a fixed share of the level, and
 * Simes's rule joins them.
 *
 * <ul>
 *   <li>The column itself. With a {@link BentIndex}, half of its share goes to what is left of it
 *       times the index's slope.
 *   <li>The best of all cubic curves of its rank, and of all finer ones, with Scheffe's correction.
 *   <li>What replacing it changes in the fitted model, one-sided: the projected covariance measure
 *       (Lundborg, Kim, Shah and Samworth, 2024). This sees whatever the model has learned.
 *   <li>Its rank times that of a partner in a product, corrected for all possible partners. This
 *       uses every row, and so sees a product that the held-out fits miss.
 * </ul>
 *
 * @param learned zero in every row if there is none
 * @param partners the number of columns that a partner was chosen from
 */
record Directions(
    float[] column, List<float[]> curves, float[] learned, List<float[]> products, int partners) {
  private static final double STRAIGHT = 0.35;
  private static final double CUBIC = 0.25;
  private static final double FINER = 0.1;
  private static final double LEARNED = 0.2;
  private static final double PRODUCT = 0.1;

  /**
   * A test's outcome.
   *
   * @param sign of the straight effect, if that is most of the effect; else 0
   * @param line the test of the column itself; empty if too little is left of it
   */
  record Outcome(double pValue, int sign, Optional<Spread.Part> line) {}

  /** Tests the residual of a refit without the column, under which the rows have these spreads. */
  Outcome test(
      WorkingModel model,
      float[] residual,
      int[] given,
      List<float[]> controls,
      float[] spreads,
      Optional<float[]> slope) {
    List<float[]> all = new ArrayList<>(List.of(column, learned));
    all.addAll(products);
    all.addAll(curves);
    Projection.Residuals rest =
        model.residuals(
            given, controls, all.stream().map(Vectors::standardised).toList(), residual);
    Cleared target = new Cleared(model, rest, spreads);
    List<float[]> left = rest.vectors();
    Optional<ScoreTest> line = target.along(left.get(0));
    double straight = line.map(ScoreTest::plainPValue).orElse(1.0);
    double sloped =
        slope
            .map(each -> target.twoSided(Vectors.standardised(Vectors.times(left.get(0), each))))
            .orElse(straight);
    List<float[]> bases = left.subList(all.size() - curves.size(), all.size());
    // A column of two values has no curve but its line.
    double curved = bases.size() < 2 ? straight : target.bestOf(bases, Basis.DEGREE);
    double finer = bases.size() < 2 ? straight : target.bestOf(bases, Basis.FINE);
    double fitted =
        target
            .along(left.get(1))
            .filter(test -> test.sum() > 0)
            .map(test -> test.plainPValue() / 2)
            .orElse(1.0);
    double product =
        left.subList(2, 2 + products.size()).stream()
            .mapToDouble(target::twoSided)
            .map(p -> p * partners)
            .min()
            .orElse(1);
    double p =
        Tails.simes(
            new double[] {straight, sloped, curved, finer, fitted, product},
            new double[] {STRAIGHT / 2, STRAIGHT / 2, CUBIC, FINER, LEARNED, PRODUCT});
    // Half of the evidence, on the scale of chi-squared.
    boolean clearest = straight <= Math.min(Guards.NOTABLE, Math.sqrt(Math.min(curved, product)));
    return new Outcome(
        p,
        line.filter(test -> clearest).map(test -> (int) Math.signum(test.sum())).orElse(0),
        line.map(test -> new Spread.Part(straight, left.get(0))));
  }

  /** What the controls leave of the target, which is the last of the residuals. */
  private record Cleared(WorkingModel model, Projection.Residuals rest, float[] spreads) {
    float[] residual() {
      return rest.vectors().get(rest.vectors().size() - 1);
    }

    Optional<ScoreTest> along(float[] direction) {
      Projection.Residuals pair =
          new Projection.Residuals(List.of(direction, residual()), rest.rank(), rest.leverage());
      return ScoreTest.of(pair, model, 0, 0)
          .map(test -> test.pooling(model.target(), direction, spreads));
    }

    double twoSided(float[] direction) {
      return along(direction).map(ScoreTest::plainPValue).orElse(1.0);
    }

    /** The p-value of the best sum of the first curves, corrected for that choice. */
    double bestOf(List<float[]> curves, int most) {
      int count = Math.min(most, curves.size());
      List<float[]> joint = new ArrayList<>(curves.subList(0, count));
      joint.add(residual());
      float[] best = Vectors.combine(new ForwardSelection(joint, count).weights(), joint);
      return Tails.bestOf(twoSided(Vectors.standardised(best)), count);
    }
  }
}
