package io.eknockoff.learner.lasso;

import io.eknockoff.data.Target;
import io.eknockoff.family.Family;
import io.eknockoff.family.Likelihood;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises the mean loss plus lambda times the weights' absolute sum, along a path of penalties
 * (Friedman, Hastie and Tibshirani, 2010).
 *
 * <p>All rows and every fold advance together, warm-started, on one shared working set. After each
 * few penalties one matrix product checks the optimality conditions of all columns for all of them;
 * a column that breaks them, or soon will, joins the set.
 *
 * <p>A least-squares path goes on past its usual end while lambda exceeds sigma sqrt(v / n), the
 * size of a null column's gradient if the other columns leave a share v of it unexplained. So giant
 * effects, which set the first penalty, hide no modest one, even among close columns.
 */
@Internal
public final class LassoPath implements PenaltyPath {
  private static final int STRIDE = 4; // penalties that share one pass over the table
  private static final int THRONG = 256; // columns in the set; four penalties would add thousands

  private static final double LOOK_AHEAD = 0.7; // of the penalty; admitting these saves a round
  private static final double RANGE = 1e-3; // of the usual path, as in scikit-learn
  private static final double LEAST_OWN = 1e-3; // that v; closer columns are grouped as one
  private static final double RISEN = 1.03; // a held-out loss this far above its least stays there
  private static final int CROWD = 40; // null columns, whose harm shows however many the rows are
  private static final double STRONG = 1.1; // sigma grows this much without a strong column

  // The gains in loss at which a solver stops: to compare penalties, to test, and to report.
  private static final double ROUGH = 1e-7;
  private static final double CLOSE = 1e-9;
  private static final double FINE = 1e-11;

  private static final double NEARLY_ALL = 0.01; // unexplained share from which those gains shrink
  private static final double GRAM_NOISE = 1e-4; // a float covariance resolves no smaller penalty
  private static final double FLOAT_NOISE = 1e-8; // nor does a float residual one below this
  private static final int[] NONE = {};

  private final FoldProducts products;
  private final ColumnStore x;
  private final Family family;
  private final float[][] response;
  private final Run run;
  private final WorkingSet set;
  private final Admission admission;
  private final List<Solver> solvers = new ArrayList<>();
  private final float[][] shares;
  private final double constantLoss;
  private @Nullable Moments moments;
  private double unexplained = 1;
  private double leastPenalty = FLOAT_NOISE;

  /**
   * Prepares the solvers: one for all rows, and one without each fold.
   *
   * @param free the columns that are never penalised
   * @param folds each row's fold from 0; all 0 where there is no cross-validation
   */
  public LassoPath(ColumnStore x, Target target, int[] free, int[] folds, Run run) {
    this(new FoldProducts(x, target, rowsOf(folds)), Shortlist.of(x, run), target, free, run);
  }

  private static int[][] rowsOf(int[] folds) {
    int[][] rows = new int[Arrays.stream(folds).max().orElse(0) + 1][];
    Arrays.setAll(rows, f -> Indices.where(folds.length, i -> folds[i] == f));
    return rows;
  }

  private LassoPath(
      FoldProducts products, Optional<Shortlist> shortlist, Target target, int[] free, Run run) {
    this.products = products;
    x = products.table;
    this.run = run;
    family = target.family();
    response = target.response();
    set = new WorkingSet(x.width(), free);
    admission = new Admission(x, set, shortlist, this::grow);
    int[][] foldRows = products.folds;
    moments = family.isLinear() ? new Moments(products) : null;
    shares = new float[foldRows.length == 1 ? 1 : foldRows.length + 1][x.rows()];
    float[] weights = target.weights();
    LinearFit constant =
        new LinearFit(NONE, new double[response.length][0], family.constant(response, weights), 0);
    for (int s = 0; s < shares.length; s++) {
      int[] out = s == 0 ? NONE : foldRows[s - 1];
      System.arraycopy(weights, 0, shares[s], 0, weights.length);
      for (int row : out) {
        shares[s][row] = 0;
      }
      Vectors.scale(shares[s], (float) (1 / (Vectors.mean(shares[s]) * weights.length)));
      solvers.add(
          moments != null
              ? new GramSolver(set, moments.part(s), new double[0], NONE)
              : new NewtonSolver(set, x, family, response, shares[s], constant, NONE));
    }
    constantLoss = loss(constant);
    grow(moments != null && FoldProducts.isWhole(x) ? Indices.range(x.width()) : NONE);
  }

  @Override
  public Optional<PenaltyPath> freeing(Target target, int[] free) {
    return Optional.of(new LassoPath(products, admission.shortlist(), target, free, run));
  }

  @Override
  public LassoPath shallow() {
    leastPenalty = GRAM_NOISE * (1 - GRAM_NOISE);
    return this;
  }

  /** The penalty of each step: the smallest that selects nothing, then down in equal ratios. */
  private IntToDoubleFunction grid(int count, double range) {
    run.progress("Lasso", 0, count);
    LinearFit start = solvers.get(0).solve(Double.MAX_VALUE, FINE);
    double largest = admission.steepest(new Gradients.Probe(residuals(0, at(0, start)), 1));
    double first = Math.max(GRAM_NOISE, largest * (1 + GRAM_NOISE));
    return step -> first * Math.pow(range, step / Math.max(1.0, count - 1));
  }

  /**
   * The next few penalties; none at the path's end. In a very wide table the set soon grows by half
   * with each, and its products with the square, so fewer are then taken past the best one.
   */
  private double[] next(IntToDoubleFunction grid, int from, int count) {
    run.progress("Lasso", Math.min(from, count), count);
    boolean deeper =
        family.isLinear()
            && grid.applyAsDouble(from) > Math.sqrt(LEAST_OWN * unexplained / x.rows());
    int stride = admission.shortlist().isPresent() && set.size() > THRONG ? STRIDE / 2 : STRIDE;
    int to = from < count ? Math.min(count, from + stride) : deeper ? from + stride : from;
    return IntStream.range(from, to).mapToDouble(grid).filter(at -> at > leastPenalty).toArray();
  }

  /**
   * The search ends once the loss has stayed above its least for a tenth of the path, or has
   * clearly risen. In a very wide table, where further columns come by the hundred, it also ends
   * once a crowd of them has come in for nothing.
   */
  @Override
  public LinearFit crossValidate(int count) {
    IntToDoubleFunction grid = grid(count, RANGE);
    List<LinearFit> fits = new ArrayList<>();
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (double[] some = next(grid, 0, count); some.length > 0; ) {
      List<List<Point>> block = advance(some, ROUGH);
      double loss = 0;
      for (int i = 0; i < some.length; i++) {
        loss = 0;
        for (List<Point> fold : block) {
          loss += fold.get(i).heldOut;
        }
        best = loss < least ? fits.size() : best;
        least = Math.min(least, loss);
        fits.add(block.get(0).get(i).fit);
      }
      unexplained = least / constantLoss;
      int past = fits.size() - 1 - best;
      int crowd = fits.get(fits.size() - 1).columns().length - fits.get(best).columns().length;
      boolean passed =
          (past >= STRIDE && (past >= count / 10 || loss > RISEN * least))
              || (admission.shortlist().isPresent() && past > 1 && crowd > CROWD);
      some = passed ? new double[0] : next(grid, fits.size(), count);
    }
    return refit(List.of(fits.get(best)), List.of(NONE), FINE, true).get(0);
  }

  @Override
  public double explained() {
    return 1 - unexplained;
  }

  @Override
  public LinearFit admitting(LinearFit fit, double z) {
    double squares = 0;
    for (float[] residual : residuals(0, at(0, fit))) {
      squares = Math.max(squares, Vectors.dot(residual, residual));
    }
    double penalty = Math.max(FLOAT_NOISE, z * Math.sqrt(squares));
    LinearFit start = new LinearFit(fit.columns(), fit.weights(), fit.intercepts(), penalty);
    return penalty < fit.penalty() ? refit(List.of(start), List.of(NONE), FINE, true).get(0) : fit;
  }

  /** Passes on the fit at each penalty of a path, for as long as more are wanted. */
  public void along(int count, double range, Predicate<LinearFit> wantsMore) {
    IntToDoubleFunction grid = grid(count, range);
    int done = 0;
    for (double[] some = next(grid, 0, count); some.length > 0; some = next(grid, done, count)) {
      List<LinearFit> fits = at(some);
      if (!fits.stream().allMatch(wantsMore)) {
        return;
      }
      unexplained = loss(fits.get(some.length - 1)) / constantLoss;
      done += some.length;
    }
  }

  /** The fits on all rows at some descending penalties. */
  List<LinearFit> at(double[] penalties) {
    return advance(penalties, 10 * FINE).get(0).stream().map(Point::fit).toList();
  }

  /**
   * Without a strong column the penalty is far too small for what is left, and a crowd of others
   * would fit it by chance. Such a refit may add only the columns that enter when the penalty grows
   * with sigma.
   */
  @Override
  public List<LinearFit> without(LinearFit fit, List<int[]> sets, boolean exact) {
    double whole = loss(fit) + FLOAT_NOISE * FLOAT_NOISE;
    double[] sizes = fit.sizes(x.width());
    List<LinearFit> fits = new ArrayList<>();
    for (List<int[]> some : Indices.batches(sets, Math.max(1, x.perPass() / response.length))) {
      List<LinearFit> starts = run.map(some.size(), i -> start(fit, whole, sizes, some.get(i)));
      List<LinearFit> open = refit(starts, some, CLOSE, exact);
      fits.addAll(run.map(some.size(), i -> lowered(open.get(i), fit, some.get(i))));
      run.progress("Refits", fits.size(), sets.size());
    }
    return fits;
  }

  /** Where a refit starts, with a penalty that has grown with sigma if the columns are strong. */
  private LinearFit start(LinearFit fit, double loss, double[] sizes, int[] barred) {
    // Setting the weights to zero costs at most this, which settles most columns without a fit.
    double size = Arrays.stream(barred).mapToDouble(j -> sizes[j]).sum();
    if (loss + size * (size / 2 + fit.penalty()) <= STRONG * STRONG * loss) {
      return fit;
    }
    LinearFit rest = within(fit.columns(), barred, fit, fit.penalty());
    double growth = Math.sqrt(loss(rest) / loss);
    double penalty = growth > STRONG ? growth * fit.penalty() : fit.penalty();
    return new LinearFit(rest.columns(), rest.weights(), rest.intercepts(), penalty);
  }

  /** A refit, brought back to the fit's penalty on the columns that either has. */
  private LinearFit lowered(LinearFit refit, LinearFit fit, int[] barred) {
    return refit.penalty() == fit.penalty()
        ? refit
        : within(Indices.union(fit.columns(), refit.columns()), barred, refit, fit.penalty());
  }

  private LinearFit within(int[] allowed, int[] barred, LinearFit start, double penalty) {
    Solver solver = solvers.get(0).from(start, Indices.union(barred, set.without(allowed)));
    return solver.solve(penalty, scaled(CLOSE));
  }

  private double scaled(double tolerance) {
    return tolerance * Math.min(1, Math.max(unexplained, FLOAT_NOISE * GRAM_NOISE) / NEARLY_ALL);
  }

  private double loss(LinearFit fit) {
    Likelihood likelihood = at(0, fit);
    double sum = 0;
    for (int i = 0; i < x.rows(); i++) {
      sum += shares[0][i] * likelihood.loss(i);
    }
    return sum;
  }

  private Likelihood at(int solver, LinearFit fit) {
    return family.at(fit.scores(x), response, shares[solver]);
  }

  /** From each start and at its penalty, the optimum over all columns but the barred. */
  private List<LinearFit> refit(
      List<LinearFit> starts, List<int[]> barred, double tolerance, boolean exact) {
    List<LinearFit> fits = new ArrayList<>(starts);
    IntFunction<Point> solve =
        i -> {
          Solver solver = solvers.get(0).from(fits.get(i), barred.get(i));
          fits.set(i, solver.solve(fits.get(i).penalty(), scaled(tolerance)));
          return point(0, fits.get(i));
        };
    Point[] points = new Point[fits.size()];
    for (int[] unsure = Indices.range(points.length); unsure.length > 0; ) {
      for (int[] open = unsure; open.length > 0; ) {
        int[] now = open;
        run.forEach(now.length, i -> points[now[i]] = solve.apply(now[i]));
        open =
            Indices.take(now, admission.fromList(probes(Indices.take(Arrays.asList(points), now))));
      }
      unsure =
          !exact && admission.shortlist().isPresent()
              ? NONE
              : Indices.take(unsure, admit(Indices.take(Arrays.asList(points), unsure), 1));
    }
    return fits;
  }

  /** A solution with its residuals, which are left out once there is nothing more to check. */
  private record Point(LinearFit fit, float[][] residuals, double heldOut) {}

  private Point point(int solver, LinearFit fit) {
    if (solver == 0 && set.isComplete()) {
      return new Point(fit, new float[0][], 0);
    }
    if (FoldProducts.isWhole(x) && moments != null) {
      double squares = products.squares(solver - 1, fit) / moments.part(0).weight;
      // Products have too few digits for what a nearly perfect fit leaves.
      if (squares * (shares.length - 1) > NEARLY_ALL) {
        return new Point(fit, new float[0][], squares / 2);
      }
    }
    Likelihood likelihood = at(solver, fit);
    double heldOut = 0;
    for (int i = 0; i < x.rows(); i++) {
      heldOut += shares[solver][i] == 0 ? shares[0][i] * likelihood.loss(i) : 0;
    }
    return new Point(
        fit, set.isComplete() ? new float[0][] : residuals(solver, likelihood), heldOut);
  }

  private float[][] residuals(int solver, Likelihood likelihood) {
    return Matrices.stack(
        response.length, k -> Vectors.times(shares[solver], likelihood.residual(k)));
  }

  /** Every solver's points at a few penalties. */
  private List<List<Point>> advance(double[] penalties, double tolerance) {
    double last = penalties[penalties.length - 1];
    if (moments != null && last < GRAM_NOISE * (1 - GRAM_NOISE) && unexplained < NEARLY_ALL) {
      moments = null;
      for (int s = 0; s < solvers.size(); s++) {
        LinearFit start = solvers.get(s).solve(penalties[0], ROUGH);
        solvers.set(s, new NewtonSolver(set, x, family, response, shares[s], start, NONE));
      }
    }
    IntFunction<List<Point>> solve =
        s ->
            Arrays.stream(penalties)
                .mapToObj(penalty -> point(s, solvers.get(s).solve(penalty, scaled(tolerance))))
                .toList();
    boolean passed = false;
    while (true) {
      List<List<Point>> block = run.map(solvers.size(), solve);
      List<Point> points = block.stream().flatMap(List::stream).toList();
      if (admission.fromList(probes(points)).length == 0) {
        // To compare penalties, one pass at the last of them lists all that count.
        boolean rough = admission.shortlist().isPresent() && tolerance == ROUGH;
        List<Point> checked =
            rough ? block.stream().map(own -> own.get(own.size() - 1)).toList() : points;
        if ((rough && passed && admission.shortlist().orElseThrow().heldAll())
            || admit(checked, Math.max(LOOK_AHEAD, last / penalties[0])).length == 0) {
          return block;
        }
        passed = true;
      }
      for (int s = 0; s < solvers.size(); s++) {
        solvers.set(s, solvers.get(s).from(block.get(s).get(0).fit, NONE));
      }
    }
  }

  private int[] admit(List<Point> points, double share) {
    int used = points.stream().mapToInt(point -> point.fit.columns().length).max().orElseThrow();
    return admission.fromTable(probes(points), used, share);
  }

  private static List<Gradients.Probe> probes(List<Point> points) {
    return points.stream()
        .map(one -> new Gradients.Probe(one.residuals, one.fit.penalty()))
        .toList();
  }

  private void grow(int[] columns) {
    set.add(columns);
    if (moments != null) {
      moments.extend(set, run);
    }
  }
}
