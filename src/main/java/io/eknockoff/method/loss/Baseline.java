package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.family.Counts;
import io.eknockoff.family.Cox;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.PenaltyPath;
import io.eknockoff.learner.lasso.WhitenedPath;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Scheme;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.Huber;
import io.eknockoff.regression.LackOfFit;
import io.eknockoff.regression.RankColumns;
import io.eknockoff.regression.Tangles;
import io.eknockoff.regression.Term;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * What every test on all rows starts from: the Lasso's fit, and the four ways in which it can be
 * wrong. The target may be curved; the curves may leave a {@link LackOfFit}; its noise may have
 * heavy tails, which are then cut back by {@link Clipping}; and a feature in the fit may be one of
 * the {@link Proxies}.
 *
 * @param target the target that is tested, which differs from the given one in the clipped rows
 * @param lacks one for each score, like the curvatures
 * @param important the columns whose lines and terms explain most, in that order
 * @param laws the features' laws, with the proxies' terms
 */
record Baseline(
    Target target,
    int[] folds,
    PenaltyPath path,
    LinearFit fit,
    List<Curvature> curvatures,
    List<Optional<LackOfFit>> lacks,
    int[] important,
    Clipping clipping,
    ConditionalLaws laws) {
  private static final int ROUNDS = 5; // of clipping and refitting; most targets need one or two
  private static final double SETTLED = 0.8; // a refit that leaves this much of the bound is last

  private static final int TUNINGS = 4; // rounds of tuning and refitting; most targets need two

  private static final int FORESEEN = 48; // columns; so many more vectors cost two passes

  static Baseline of(Line line, Lasso lasso, Run run) {
    Features features = line.laws.features();
    ColumnStore x = features.store();
    Target given = line.target;
    Baseline now = line.settled(lasso, Clipping.NONE, run);
    boolean heavy =
        given.family().isLinear()
            && Huber.isNeeded(now.curvatures.get(0).rest(x, now.working(x).get(0)));

    for (int round = 0; heavy && round < ROUNDS; round++) {
      Clipping next = Clipping.of(features, given, now.curvatures.get(0), now.lacksFit());
      Huber robust = next.robust();
      if (next.count() == 0 || robust.bound() > SETTLED * now.clipping.robust().bound()) {
        break;
      }
      now = Line.fit(lasso, given.with(robust.values()), line.laws, run).settled(lasso, next, run);
    }
    return now.withProxies(run);
  }

  /** The Lasso's fit, before any check. */
  record Line(Target target, int[] folds, PenaltyPath path, LinearFit fit, ConditionalLaws laws) {
    static Line fit(Lasso lasso, Target given, ConditionalLaws laws, Run run) {
      Features features = laws.features();
      Target target =
          Tuning.isNeeded(given)
              ? Tuning.of(given, Residuals.ofNothing(features, given)).target()
              : given;
      float[][] start = target.constant();
      if (isWhitened(target) && !target.family().isLinear()) {
        // A Newton step from a constant can overshoot far.
        start =
            lasso
                .fit(features.store(), target, features.adjustedColumns(), run.fixed())
                .scores(features.store());
      }
      return around(start, lasso, target, laws, run);
    }

    private static Line around(
        float[][] scores, Lasso lasso, Target target, ConditionalLaws laws, Run run) {
      ColumnStore x = laws.features().store();
      int[] folds = lasso.folds(x, target);
      PenaltyPath path =
          Baseline.path(x, target, scores, laws.features().adjustedColumns(), folds, run);
      return new Line(target, folds, path, lasso.choose(path), laws);
    }

    /** Searches and tunes in turn, until the tuning stays. */
    private Baseline settled(Lasso lasso, Clipping clipping, Run run) {
      Baseline now = searched(clipping, run);
      for (int round = 0; round < TUNINGS && Tuning.isNeeded(target); round++) {
        Tuning next = Tuning.of(now.target, now.residuals());
        if (!next.moved()) {
          return now.with(next.target(), now.laws);
        }
        now =
            around(now.fit.scores(laws.features().store()), lasso, next.target(), laws, run)
                .searched(clipping, run);
      }
      return now;
    }

    private Baseline searched(Clipping clipping, Run run, int... hints) {
      ColumnStore x = laws.features().store();
      run.progress("Curves", 0, 1);
      List<Curvature> found = fit.curvatures(laws.screen(), x, target, hints, true, run);
      RankColumns ranks = laws.screen().ranksOf(x);
      int[] order = Split.orderByContent(x, target);
      List<WorkingResponse> scores = WorkingResponse.of(target, fit.scores(x));
      List<float[]> effects = run.map(scores.size(), k -> found.get(k).effects(x, scores.get(k)));
      List<Optional<LackOfFit>> lacks =
          run.map(
              scores.size(),
              k ->
                  checksFit(target)
                      ? LackOfFit.find(
                          x,
                          ranks,
                          found.get(k),
                          effects.get(k),
                          scores.get(k),
                          order,
                          mendsFit(target))
                      : Optional.empty());
      float[] largest = new float[x.width()];
      effects.forEach(own -> Vectors.maxAbs(own, largest));
      int[] important = Indices.largest(largest, Curvature.PARTS, 0);
      List<Curvature> kept =
          IntStream.range(0, scores.size())
              .mapToObj(k -> lacks.get(k).map(LackOfFit::model).orElse(found.get(k)))
              .toList();
      return new Baseline(target, folds, path, fit, kept, lacks, important, clipping, laws);
    }
  }

  /** A Lasso for several classes at once has no one working response to whiten. */
  private static boolean isWhitened(Target target) {
    return Tuning.whitens(target) && target.response().length == 1;
  }

  private static PenaltyPath path(
      ColumnStore x, Target target, float[][] scores, int[] free, int[] folds, Run run) {
    return isWhitened(target)
        ? new WhitenedPath(x, WorkingResponse.of(target, scores).get(0), free, folds, run)
        : new LassoPath(x, target, free, folds, run);
  }

  /** The path of the same target on other columns, or with others free of the penalty. */
  PenaltyPath path(ColumnStore x, int[] free, Run run) {
    ColumnStore own = laws.features().store();
    Optional<PenaltyPath> resumed =
        x.equals(own) && target.family().isLinear() ? path.freeing(target, free) : Optional.empty();
    return resumed.orElseGet(() -> path(x, target, fit.scores(own), free, folds, run));
  }

  /** Close rows are mostly those of one cluster, whose residuals agree unless they are whitened. */
  private static boolean checksFit(Target target) {
    return !target.design().dependence().isPresent() || Tuning.whitens(target);
  }

  /**
   * Whether the flexible test can whiten a lack of fit away: only if nothing else ties the rows.
   */
  boolean mendsFit() {
    return mendsFit(target);
  }

  private static boolean mendsFit(Target target) {
    return !target.design().dependence().isPresent() && !(target.family() instanceof Cox);
  }

  private Baseline with(Target tuned, ConditionalLaws checked) {
    return new Baseline(tuned, folds, path, fit, curvatures, lacks, important, clipping, checked);
  }

  /** What the fit and its curves leave. */
  Residuals residuals() {
    return new Residuals(
        laws.features(),
        working(laws.features().store()),
        curvatures,
        k ->
            lacks
                .get(k)
                .filter(lack -> mendsFit())
                .map(lack -> lack.whitening(new int[0]))
                .orElse(UnaryOperator.identity()));
  }

  private List<WorkingResponse> working(ColumnStore x) {
    return WorkingResponse.of(target, fit.scores(x));
  }

  /** A proxy hides its term from the first search, so the search is told where to look. */
  private Baseline withProxies(Run run) {
    ColumnStore x = laws.features().store();
    // A weight below its standard error cannot be selected.
    double least = Math.sqrt(Math.max(0, 1 - path.explained()) / x.rows());
    float[] sizes = Vectors.floats(fit.sizes(x.width()));
    run.progress("Feature models", 0, 1);
    if (x.isInFile()) {
      // One pass serves the checks here, and most of the tests and sets later.
      x.closest(Indices.union(important, Indices.largest(sizes, FORESEEN, 0)));
    }
    List<WorkingResponse> scores = working(x);
    List<float[]> rests = run.map(scores.size(), k -> curvatures.get(k).rest(x, scores.get(k)));
    ConditionalLaws checked =
        laws.under(target.design(), run)
            .checking(sizes, (float) least, run)
            .untangling(target, important, rests, run);
    Tangles tangles = checked.tangles();
    int[] parents = Indices.union(checked.proxies().parents(), tangles.parents(tangles.columns()));
    return parents.length == 0
        ? with(target, checked)
        : new Line(target, folds, path, fit, checked).searched(clipping, run, parents);
  }

  /** The curves, steps and products that the Lasso lacks. */
  List<Term> terms() {
    return Curvature.termsOf(curvatures);
  }

  /**
   * The columns that may copy those terms. Beside the terms they show no signal, but can lead a
   * set.
   */
  int[] copies() {
    return terms().isEmpty()
        ? new int[0]
        : Indices.union(
            laws.proxies().terms().keySet().stream().mapToInt(j -> j).toArray(),
            laws.tangles().columns());
  }

  /** Whether the Lasso's form is right, as far as the searches can tell. */
  boolean isStraight() {
    return !lacksFit() && curvatures.stream().noneMatch(Curvature::isPresent);
  }

  /** Whether the terms are all that the Lasso's form lacks, as far as the searches can tell. */
  boolean isCaught() {
    if (isStraight() || lacksFit()) {
      return !lacksFit();
    }
    ColumnStore x = laws.features().store();
    List<WorkingResponse> scores = working(x);
    return IntStream.range(0, scores.size())
        .allMatch(
            k ->
                curvatures.get(k).complete()
                    && !curvatures.get(k).bendsBeyondTerms(x, scores.get(k)));
  }

  /** Whether close rows have like residuals even beside the terms. */
  boolean lacksFit() {
    return lacks.stream().anyMatch(Optional::isPresent);
  }

  /** The doubt about a test that takes such residuals for noise. */
  List<Doubt> doubtsOfFit() {
    return Doubt.when(
        lacksFit(),
        (mendsFit() ? "the straight model" : "the model") + " misses part of the target's shape",
        "Rows with like features have like residuals, which a null feature can be credited with; "
            + (mendsFit()
                ? "the default learner allows for that."
                : "check the error rate with 'eknockoff calibrate'."));
  }

  /** What was done, in the notes of a result. */
  Inference annotate(Inference found) {
    Inference noted =
        UndeclaredDependence.annotate(found, target, residuals())
            .noting(Map.of("scheme", Text.label(Scheme.ALL_ROWS)))
            .noting(target.design().dependence().describe())
            .noting(
                checksFit(target)
                    ? Map.of()
                    : Map.of("lack of fit", "not checked, since the rows are not whitened"));
    if (Tuning.whitens(target)) {
      noted = noted.warning(target.design().dependence().distrust());
    }
    if (target.family() instanceof Counts counts) {
      noted = noted.noting(Map.of("dispersion", Text.format("%.3f", counts.dispersion())));
    }
    int[] tangled = laws.tangles().columns();
    if (tangled.length > 0) {
      List<String> names =
          Indices.take(laws.features().columns(), tangled).stream()
              .map(Column::name)
              .distinct()
              .toList();
      noted = noted.noting(Map.of("tested within cells", Text.list(names)));
    }
    int paired = laws.screen().paired();
    if (paired < laws.features().store().width()) {
      noted =
          noted.noting(
              Map.of("products", Text.format("sought among %,d screened columns", paired)));
    }
    return clipping.count() == 0
        ? noted
        : noted.warning(
            List.of(
                Text.format(
                    "The target has outliers or heavy tails, so in %s it was cut back towards the fitted model; the share explained and the increases in loss are those of the target so cut.",
                    Text.count(clipping.count(), "row"))));
  }
}
