package io.eknockoff.method;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.knockoff.FixedKnockoffs;
import io.eknockoff.lasso.LassoPath;
import io.eknockoff.regression.Grams;
import io.eknockoff.regression.Stepwise;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Fixed-X knockoffs (Barber and Candes, 2015), for a linear model with Gaussian noise. Z is the
 * largest penalty at which a column is in the Lasso, and W = max(Z, knockoff's Z), signed by which
 * is larger.
 */
final class FixedX {
  private static final int PENALTIES = 500;
  private static final double RANGE = 1 / 2000.0;

  private record Prepared(Features features, FixedKnockoffs knockoffs) {}

  private FixedX() {}

  static Findings run(Context context, Target target, Run run) {
    if (!target.isNumeric()) {
      throw new InputException(
          "Method fx needs a numeric target; methods mx and loss take classes.");
    }
    Prepared prepared = context.shared(Prepared.class, List.of(), () -> prepare(context, run));
    Features features = prepared.features;
    float[][] table = prepared.knockoffs.table();
    int added = table[0].length - target.rows();
    Target response = added == 0 ? target : augmented(features.values(), target, added, run);
    Pairs pairs =
        Pairs.of(
            table,
            Knockoffs.varied(features),
            features.adjustedColumns(),
            prepared.knockoffs.draw(run.child("knockoffs", 0)));
    Map<String, Double> statistics =
        pairs.statistics(
            (design, free) -> entries(design, response, free, pairs.owners(), run),
            Math::max,
            (own, other) -> Math.max(own, other) * Math.signum(own - other),
            run);
    List<String> warnings =
        added == 0
            ? List.of()
            : List.of(
                Text.format(
                    "There are fewer than twice as many rows as columns, so %s of noise were added and the guarantee is approximate.",
                    Text.count(added, "row")));
    return Findings.ofSigns(
        context,
        statistics,
        warnings,
        Map.of("construction", Text.label(context.settings.construction())));
  }

  private static Prepared prepare(Context context, Run run) {
    // A category's last level, or a twin in a group, adds nothing to its unit.
    BitSet independent = new BitSet();
    for (Unit unit : context.features().units()) {
      double[][] factor =
          Dense.cholesky(
              Grams.of(Arrays.asList(Indices.take(context.design.columns(), unit.columns()))),
              1e-4);
      IntStream.range(0, factor.length)
          .filter(c -> factor[c][c] > 0)
          .forEach(c -> independent.set(unit.columns()[c]));
    }
    Knockoffs.varied(context.features());
    Features features = context.features().keeping(independent::get);
    if (features.rows() <= features.columns().size() + 1) {
      throw new InputException(
          "Method fx needs more rows than columns, but there are %d rows and %d columns; methods loss and mx do not.",
          features.rows(), features.columns().size());
    }
    return new Prepared(
        features,
        new FixedKnockoffs(
            features.values(), Knockoffs.varied(features), context.settings.construction(), run));
  }

  /** The centred response, followed by noise as large as the least-squares residuals'. */
  private static Target augmented(float[][] columns, Target target, int added, Run run) {
    float[] y = target.standardised()[0];
    List<float[]> vectors = new ArrayList<>(Arrays.asList(columns));
    vectors.add(y);
    double spread =
        Math.sqrt(new Stepwise(vectors, columns.length).left() / (y.length - columns.length - 1));
    SplittableRandom random = run.random("rows");
    return Target.numeric(
        target.name(),
        DoubleStream.concat(
                Arrays.stream(Vectors.doubles(y)),
                DoubleStream.generate(() -> spread * random.nextGaussian()).limit(added))
            .toArray());
  }

  private static double[] entries(Design design, Target target, int[] free, int[] owners, Run run) {
    LassoPath path = new LassoPath(design, target, free, new int[target.rows()], run);
    double[] entries = new double[design.width()];
    BitSet decided = new BitSet();
    path.along(
        path.penalties(PENALTIES, RANGE),
        fit -> {
          for (int j : fit.columns()) {
            entries[j] = Math.max(entries[j], fit.penalty());
            if (j < 2 * owners.length) {
              decided.set(owners[j % owners.length]);
            }
          }
          return decided.cardinality() <= owners[owners.length - 1];
        });
    return entries;
  }
}
