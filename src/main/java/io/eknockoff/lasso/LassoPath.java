package io.eknockoff.lasso;

import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises the mean loss plus lambda times the weights' absolute sum, along a path of penalties.
 *
 * <p>All rows and every fold advance together, warm-started, on one shared working set. After each
 * few penalties one matrix product checks the optimality conditions of all columns for all of them;
 * a column that breaks them, or soon will, joins the set.
 */
@Internal
public final class LassoPath {
  private static final int STRIDE = 4;
  private static final int NARROW = 512;
  private static final double RANGE = 1e-3;
  private static final double ROUGH = 1e-7;
  private static final double FINE = 1e-11;

  /** A column is strong if the residuals' spread grows by this factor without it. */
  private static final double STRONG = 1.1;

  private static final int[] NONE = {};

  private final Design design;
  private final Family family;
  private final float[][] response;
  private final Run run;
  private final WorkingSet set;
  private final @Nullable Moments moments;
  private final List<Solver> solvers = new ArrayList<>();
  private final float[][] shares;
  private double explained = Double.NaN;

  /**
   * Prepares the solvers.
   *
   * @param free the columns that are never penalised
   * @param folds each row's fold from 0; all 0 where there is no cross-validation
   */
  public LassoPath(Design design, Target target, int[] free, int[] folds, Run run) {
    this.design = design;
    this.run = run;
    family = Family.of(target);
    response = family.response(target);
    set = new WorkingSet(design.width(), free);
    int count = Arrays.stream(folds).max().orElse(0) + 1;
    int[][] foldRows =
        IntStream.range(0, count)
            .mapToObj(f -> Indices.where(folds.length, i -> folds[i] == f))
            .toArray(int[][]::new);
    moments =
        family == Family.GAUSSIAN ? new Moments(design.columns(), response[0], foldRows) : null;
    shares = new float[count == 1 ? 1 : count + 1][folds.length];
    LinearFit empty =
        new LinearFit(NONE, new double[response.length][0], new double[response.length], 0);
    for (int s = 0; s < shares.length; s++) {
      int[] out = s == 0 ? NONE : foldRows[s - 1];
      Arrays.fill(shares[s], 1f / (folds.length - out.length));
      for (int row : out) {
        shares[s][row] = 0;
      }
      solvers.add(
          moments != null
              ? new GramSolver(set, moments.part(s), new double[0], NONE)
              : new ClassSolver(set, design.columns(), family, response, shares[s], empty, NONE));
    }
    grow(moments != null && design.width() <= NARROW ? Indices.range(design.width()) : NONE);
  }

  /**
   * Penalties in equal ratios, from the smallest that selects nothing down by the factor {@code
   * range}.
   */
  public double[] penalties(int count, double range) {
    LinearFit start = solvers.get(0).solve(Double.MAX_VALUE, FINE);
    float[] gradient = steepest(residuals(0, start.scores(design.columns()))).get(0);
    double top = 1e-4;
    for (float value : gradient) {
      top = Math.max(top, value * (1 + 1e-4));
    }
    double first = top;
    return IntStream.range(0, count)
        .mapToDouble(i -> first * Math.pow(range, i / Math.max(1.0, count - 1)))
        .toArray();
  }

  /**
   * The fit on all rows at the penalty with the least held-out loss. The search ends once the loss
   * has stayed above its least for a tenth of the path, or has clearly risen.
   */
  public LinearFit crossValidate(int count) {
    double[] penalties = penalties(count, RANGE);
    List<LinearFit> fits = new ArrayList<>();
    double[] losses = new double[count];
    int best = 0;
    while (fits.size() < count) {
      run.progress("Lasso", fits.size(), count);
      int from = fits.size();
      List<List<Point>> block =
          advance(Arrays.copyOfRange(penalties, from, Math.min(count, from + STRIDE)), ROUGH);
      for (int i = from; i < from + block.get(0).size(); i++) {
        fits.add(block.get(0).get(i - from).fit);
        for (List<Point> fold : block) {
          losses[i] += fold.get(i - from).heldOut;
        }
        best = losses[i] < losses[best] ? i : best;
      }
      int past = fits.size() - 1 - best;
      if (past >= Math.max(STRIDE, count / 10)
          || (past >= STRIDE && losses[fits.size() - 1] > 1.03 * losses[best])) {
        break;
      }
    }
    run.progress("Lasso", count, count);
    explained = 1 - losses[best] / constantLoss();
    return refit(List.of(fits.get(best)), List.of(NONE), FINE).get(0);
  }

  /**
   * The share of a constant prediction's loss that the cross-validated fit removes on held-out
   * rows.
   */
  public double explained() {
    return explained;
  }

  private double constantLoss() {
    float[][] scores = new float[response.length][design.rows()];
    for (int k = 0; k < scores.length; k++) {
      double mean = Vectors.mean(response[k]);
      Arrays.fill(
          scores[k],
          (float)
              (family == Family.GAUSSIAN
                  ? mean
                  : Math.log(family == Family.LOGISTIC ? mean / (1 - mean) : mean)));
    }
    return family.loss(scores, response, Vectors.ones(design.rows()));
  }

  /**
   * Passes on the fit on all rows at each of the descending penalties, for as long as more are
   * wanted.
   */
  public void along(double[] penalties, Predicate<LinearFit> wantsMore) {
    for (int from = 0; from < penalties.length; from += STRIDE) {
      run.progress("Lasso", from, penalties.length);
      for (Point point :
          advance(
                  Arrays.copyOfRange(penalties, from, Math.min(penalties.length, from + STRIDE)),
                  FINE * 10)
              .get(0)) {
        if (!wantsMore.test(point.fit)) {
          return;
        }
      }
    }
  }

  /**
   * For each set of columns, the fit on all rows without them, at the same penalty. Without a
   * strong column that penalty is far too small for what is left, and a crowd of others would fit
   * it by chance. Such a refit may add only the columns that enter when the penalty grows with the
   * residual.
   */
  public List<LinearFit> without(LinearFit fit, List<int[]> sets) {
    List<LinearFit> fits = new ArrayList<>();
    double whole = loss(fit) + 1e-9;
    double[] sizes = fit.sizes(design.width());
    int batch = Math.max(1, design.batch() / response.length);
    while (fits.size() < sets.size()) {
      List<int[]> some = sets.subList(fits.size(), Math.min(sets.size(), fits.size() + batch));
      List<LinearFit> starts =
          run.map(
              some.size(),
              i -> {
                // Setting the weights to zero costs at most this, which settles most columns
                // without a fit.
                double size = Arrays.stream(some.get(i)).mapToDouble(j -> sizes[j]).sum();
                if (whole + size * (size / 2 + fit.penalty()) <= STRONG * STRONG * whole) {
                  return fit;
                }
                LinearFit rest = within(fit.columns(), some.get(i), fit, fit.penalty());
                double growth = Math.sqrt(loss(rest) / whole);
                return growth > STRONG
                    ? new LinearFit(
                        rest.columns(), rest.weights(), rest.intercepts(), growth * fit.penalty())
                    : rest;
              });
      List<LinearFit> open = refit(starts, some, ROUGH / 100);
      fits.addAll(
          run.map(
              some.size(),
              i ->
                  open.get(i).penalty() == fit.penalty()
                      ? open.get(i)
                      : within(
                          Indices.union(fit.columns(), open.get(i).columns()),
                          some.get(i),
                          open.get(i),
                          fit.penalty())));
      run.progress("Refits", fits.size(), sets.size());
    }
    return fits;
  }

  private double loss(LinearFit fit) {
    return family.loss(fit.scores(design.columns()), response, shares[0]);
  }

  private LinearFit within(int[] allowed, int[] barred, LinearFit start, double penalty) {
    return solvers
        .get(0)
        .from(start, Indices.union(barred, set.without(allowed)))
        .solve(penalty, ROUGH / 100);
  }

  /** From each start and at its penalty, the optimum over all columns but the barred. */
  private List<LinearFit> refit(List<LinearFit> starts, List<int[]> barred, double tolerance) {
    List<LinearFit> fits = new ArrayList<>(starts);
    int[] open = Indices.range(barred.size());
    while (open.length > 0) {
      int[] now = open;
      List<Point> points =
          run.map(
              now.length,
              i ->
                  point(
                      0,
                      solvers
                          .get(0)
                          .from(fits.get(now[i]), barred.get(now[i]))
                          .solve(fits.get(now[i]).penalty(), tolerance)));
      for (int i = 0; i < now.length; i++) {
        fits.set(now[i], points.get(i).fit);
      }
      open = Indices.take(now, admit(points, 1));
    }
    return fits;
  }

  /** A solution with its residuals, which are left out once there is nothing more to check. */
  private record Point(LinearFit fit, float[][] residuals, double heldOut) {}

  private Point point(int solver, LinearFit fit) {
    if (solver == 0 && set.isComplete()) {
      return new Point(fit, new float[0][], 0);
    }
    float[][] scores = fit.scores(design.columns());
    float[] out = new float[design.rows()];
    for (int i = 0; i < out.length; i++) {
      out[i] = shares[solver][i] == 0 ? 1 : 0;
    }
    double heldOut = family.loss(scores, response, out);
    return new Point(fit, set.isComplete() ? new float[0][] : residuals(solver, scores), heldOut);
  }

  /** May overwrite the scores. */
  private float[][] residuals(int solver, float[][] scores) {
    float[][] residuals = family.means(scores);
    for (int k = 0; k < residuals.length; k++) {
      for (int i = 0; i < residuals[k].length; i++) {
        residuals[k][i] = shares[solver][i] * (response[k][i] - residuals[k][i]);
      }
    }
    return residuals;
  }

  /** Every solver's points at a few penalties. */
  private List<List<Point>> advance(double[] penalties, double tolerance) {
    while (true) {
      List<List<Point>> block =
          run.map(
              solvers.size(),
              s ->
                  Arrays.stream(penalties)
                      .mapToObj(penalty -> point(s, solvers.get(s).solve(penalty, tolerance)))
                      .toList());
      // Looking ahead by the next block's fall in the penalty saves most second rounds.
      double ahead = Math.max(0.7, penalties[penalties.length - 1] / penalties[0]);
      if (admit(block.stream().flatMap(List::stream).toList(), ahead).length == 0) {
        return block;
      }
      for (int s = 0; s < solvers.size(); s++) {
        solvers.set(s, solvers.get(s).from(block.get(s).get(0).fit, NONE));
      }
    }
  }

  /**
   * Admits columns whose gradient passes a share of the penalty; returns the points that were not
   * optimal.
   */
  private int[] admit(List<Point> points, double share) {
    if (set.isComplete()) {
      return NONE;
    }
    List<float[]> gradients =
        steepest(
            points.stream()
                .flatMap(point -> Arrays.stream(point.residuals))
                .toArray(float[][]::new));
    float[] worst = new float[design.width()];
    boolean[] broken = new boolean[points.size()];
    for (int i = 0; i < broken.length; i++) {
      float[] gradient = gradients.get(i);
      for (int column : set.columns()) {
        gradient[column] = 0;
      }
      float scale = (float) (1 / points.get(i).fit.penalty());
      for (int j = 0; j < worst.length; j++) {
        float ratio = gradient[j] * scale;
        broken[i] |= ratio > 1.0001f;
        worst[j] = ratio > worst[j] ? ratio : worst[j];
      }
    }
    int breaking = Indices.where(worst.length, j -> worst[j] > 1).length;
    int used = points.stream().mapToInt(point -> point.fit.columns().length).max().orElseThrow();
    grow(
        Indices.largest(
            worst,
            Math.min(Math.max(100, set.size()), Math.max(breaking, 50 + used)),
            (float) share));
    return Indices.where(broken.length, i -> broken[i]);
  }

  /** For each solution's residuals, every column's largest absolute gradient over the classes. */
  private List<float[]> steepest(float[][] residuals) {
    float[][] products = design.products(residuals);
    List<float[]> steepest = new ArrayList<>();
    for (int from = 0; from < products.length; from += response.length) {
      float[] top = products[from];
      for (int k = from; k < from + response.length; k++) {
        float[] product = products[k];
        for (int j = 0; j < top.length; j++) {
          top[j] = Math.max(Math.abs(top[j]), Math.abs(product[j]));
        }
      }
      steepest.add(top);
    }
    return steepest;
  }

  private void grow(int[] columns) {
    set.add(columns);
    if (moments != null) {
      moments.extend(set, run);
    }
  }
}
