package io.eknockoff.method.fx;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.diagnostics.OutlierCare;
import io.eknockoff.knockoff.AugmentedDesign;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.FixedKnockoffs;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Settings;
import io.eknockoff.regression.CurveScreen;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.Huber;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Method {@code fx}: fixed-X knockoffs (Barber and Candes, 2015). With Z the largest penalty at
 * which a column is in the Lasso, W = max(Z, knockoff's Z), signed by which is larger.
 *
 * <p>Guarantee: exact for a linear model with Gaussian noise of one variance and n above 2 p,
 * whatever the features' law. Cost: p^3 + n p^2.
 */
@Internal
public final class FixedX implements Procedure {
  private static final int PENALTIES = 500; // with the range, the grid of R's knockoff package
  private static final double RANGE = 1 / 2000.0;
  private static final double DEPENDENT = 1e-4; // a residual variance too small to knock off

  private final Construction construction;

  /** Reads the options. */
  public FixedX(Settings settings) {
    construction = settings.get(Settings.CONSTRUCTION).orElse(Construction.MVR);
  }

  @Override
  public List<Settings.Key<?>> options() {
    return List.of(Settings.CONSTRUCTION);
  }

  @Override
  public String guarantee() {
    return "The bound is exact if the target is linear in the features, with normal noise of one variance.";
  }

  @Override
  public void check(Target target) {
    if (!target.family().isLinear()) {
      throw new InputException(
          "Method fx needs a numeric target; methods mx and loss take classes.");
    }
  }

  @Override
  public OutlierCare outliers() {
    return OutlierCare.KEPT;
  }

  @Override
  public boolean needsIndependentUnits() {
    return true;
  }

  @Override
  public Tester prepare(Features all, Scope scope, Run shared) {
    // A category's last level, or a twin in a group, adds nothing to its unit.
    BitSet independent = new BitSet();
    for (Unit unit :
        Stream.concat(all.varied().stream(), all.units().stream().filter(Unit::adjusted))
            .toList()) {
      int[] own = unit.columns();
      double[][] factor = Matrices.cholesky(Gram.of(List.of(all.store().columns(own))), DEPENDENT);
      IntStream.range(0, own.length).forEach(c -> independent.set(own[c], factor[c][c] > 0));
    }
    Features features = all.keeping(independent::get);
    ColumnStore x = features.store();
    if (x.rows() <= x.width() + 1) {
      throw new InputException(
          "Method fx needs more rows than columns, but there are %d rows and %d columns; methods loss and mx do not.",
          x.rows(), x.width());
    }
    FixedKnockoffs knockoffs =
        new FixedKnockoffs(x, features.varied(), construction, () -> dependent(features), shared);
    CurveScreen screen = new CurveScreen(x);
    int added = knockoffs.table().rows() - x.rows();
    String padded =
        "There are fewer than twice as many rows as columns, so %s of noise were added and the guarantee is approximate.";
    return (target, run) -> {
      Target y = added == 0 ? target : augmented(x, target, added, run);
      float[][] copies = knockoffs.draw(run.child("knockoffs", 0));
      AugmentedDesign pairs =
          AugmentedDesign.of(
              knockoffs.table(), features.varied(), features.adjustedColumns(), copies);
      AugmentedDesign.Importance entries =
          (both, free) -> entries(both, y, free, pairs.owners(), run);
      DoubleBinaryOperator signedMax = (z, copy) -> Math.max(z, copy) * Math.signum(z - copy);
      return Inference.ofSigns(all, pairs.statistics(entries, Math::max, signedMax, run))
          .doubting(
              Doubt.when(
                  added > 0,
                  "there are too few rows for fixed-X knockoffs",
                  Text.format(padded, Text.count(added, "row"))))
          .doubting(
              Doubt.when(
                  !isLinear(screen, features, target, run),
                  "the target is not linear with normal noise",
                  "The target is curved or its noise has heavy tails, which the guarantee of method fx does not allow; method loss does."))
          .noting(Map.of("construction", Text.label(construction)));
    };
  }

  /** The refusal that names the columns which follow from earlier ones, or the nearest to that. */
  private static InputException dependent(Features features) {
    double[][] factor = Matrices.cholesky(features.store().innerProducts(), DEPENDENT);
    double least = IntStream.range(0, factor.length).mapToDouble(j -> factor[j][j]).min().orElse(0);
    List<String> names =
        IntStream.range(0, factor.length)
            .filter(j -> factor[j][j] == least)
            .mapToObj(j -> features.columns().get(j).name())
            .distinct()
            .toList();
    return new InputException(
        "Method fx cannot handle columns that are linear functions of others; exclude %s, or use method loss or mx.",
        Text.list(names));
  }

  /** Whether a Lasso leaves neither curves nor heavy tails. */
  private static boolean isLinear(CurveScreen screen, Features features, Target target, Run run) {
    ColumnStore x = features.store();
    LinearFit fit =
        Lasso.withDefaults().fit(x, target, features.adjustedColumns(), run.child("check", 0));
    return !fit.curvatures(screen, x, target, new int[0], true, run).get(0).isPresent()
        && !Huber.isNeeded(Vectors.minus(target.response()[0], fit.scores(x)[0]));
  }

  /** The centred response, followed by noise as large as the least-squares residuals'. */
  private static Target augmented(ColumnStore x, Target target, int added, Run run) {
    float[] y = target.standardised()[0];
    double rss = new ForwardSelection(List.of(ArrayUtils.add(x.columns(), y)), x.width()).rss();
    double sigma = Math.sqrt(rss / (y.length - x.width() - 1));
    SplittableRandom random = run.random("rows");
    double[] noise =
        DoubleStream.generate(() -> sigma * random.nextGaussian()).limit(added).toArray();
    return Target.numeric(target.name(), ArrayUtils.addAll(Vectors.doubles(y), noise));
  }

  /** Each column's Z, followed until every unit has one of its pair in. */
  private static double[] entries(ColumnStore x, Target y, int[] free, int[] owners, Run run) {
    double[] entries = new double[x.width()];
    BitSet decided = new BitSet();
    Predicate<LinearFit> wantsMore =
        fit -> {
          for (int j : fit.columns()) {
            entries[j] = Math.max(entries[j], fit.penalty());
            if (j < 2 * owners.length) {
              decided.set(owners[j % owners.length]);
            }
          }
          return decided.cardinality() <= owners[owners.length - 1];
        };
    try (Scope scope = new Scope()) {
      new LassoPath(x.resident(scope), y, free, new int[y.rows()], run)
          .along(PENALTIES, RANGE, wantsMore);
    }
    return entries;
  }
}
