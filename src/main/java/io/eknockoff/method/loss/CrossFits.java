package io.eknockoff.method.loss;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.BatchLoss;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.Tallies;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.flexible.Contenders;
import io.eknockoff.method.Inference;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Straight and flexible models, each fitted without the rows that it then predicts. The flexible
 * ones are the default's, or a chosen learner's.
 *
 * <p>Of five folds, each of the last three is predicted from those before it, so a statistic over
 * them adds up terms of mean zero given the past. The first two are predicted from the last three,
 * which serves the choice of a model and the controls, but no test.
 */
final class CrossFits {
  private static final int FOLDS = 5;
  private static final int FIRST = 2; // folds that are fitted on before any is tested
  private static final long SMALL =
      1 << 22; // cells; copies of such a table are fitted side by side

  /** One split's models, and their tallies with nothing replaced. */
  private record Part(
      Split split, Predictor flexible, Tallies straightLoss, Tallies flexibleLoss) {}

  /**
   * The flexible models' predictions for every row, on the scale of the linear scores.
   *
   * @param replaced for each unit that a model uses, the same with that unit drawn afresh
   * @param forward 1 in the rows that only earlier folds predict, and 0 in the others
   * @param tallies of those rows
   */
  record Predictions(
      float[][] whole, Map<String, float[][]> replaced, float[] forward, Tallies tallies) {
    /** The predictions that have not seen a unit's value. */
    float[][] without(Unit unit) {
      return replaced.getOrDefault(unit.name(), whole);
    }

    /** What a unit's own value adds to one score in the forward rows. */
    float[] effect(Unit unit, int score) {
      return Vectors.times(forward, Vectors.minus(whole[score], without(unit)[score]));
    }
  }

  private final Dataset data;
  private final ConditionalLaws laws;
  private final boolean lacksFit;
  private final boolean chosen;
  private final boolean curved;
  private final List<Part> parts;

  private CrossFits(Dataset data, Baseline baseline, boolean chosen, List<Part> parts) {
    this.chosen = chosen;
    curved = !baseline.terms().isEmpty();
    this.data = data;
    laws = baseline.laws();
    lacksFit = baseline.lacksFit() && baseline.mendsFit();
    this.parts = parts;
  }

  /** The default's two kinds of model. */
  static CrossFits of(Lasso lasso, Baseline baseline, Run run) {
    Dataset data = Dataset.of(baseline.laws().features(), baseline.target());
    List<Split> splits = splits(data);
    BiFunction<Integer, Run, Part> fit =
        (s, each) -> {
          Dataset train = data.take(splits.get(s).train());
          Rows held = Rows.of(data, splits.get(s).test());
          Contenders both = Contenders.fit(lasso, train, baseline.laws().proxies().parents(), each);
          return new Part(
              splits.get(s),
              both.flexible(),
              Contenders.loss(both.straight(), train, held, each),
              Contenders.loss(both.flexible(), train, held, each));
        };
    return new CrossFits(data, baseline, false, each(data, splits.size(), fit, run));
  }

  /** A learner's models. Each forward one starts from the one before it. */
  static CrossFits by(Learner learner, Lasso lasso, Baseline baseline, Run run) {
    Dataset data = Dataset.of(baseline.laws().features(), baseline.target());
    List<Split> splits = splits(data);
    List<List<Split>> chains = Indices.batches(splits, FOLDS - FIRST);
    // The Lassos come last, so that they fill the time of the shorter chain.
    BiFunction<Integer, Run, List<Fitted>> fit =
        (c, each) ->
            c < chains.size()
                ? chain(learner, data, chains.get(c), (long) c * FOLDS, each)
                : chain(lasso, data, List.of(splits.get(c - chains.size())), c, each);
    List<Fitted> all =
        each(data, chains.size() + splits.size(), fit, run).stream().flatMap(List::stream).toList();
    return new CrossFits(
        data,
        baseline,
        true,
        IntStream.range(0, splits.size())
            .mapToObj(
                s ->
                    new Part(
                        splits.get(s),
                        all.get(s).model,
                        all.get(splits.size() + s).loss,
                        all.get(s).loss))
            .toList());
  }

  private record Fitted(Predictor model, Tallies loss) {}

  private static List<Fitted> chain(
      Learner learner, Dataset data, List<Split> splits, long seed, Run run) {
    List<Fitted> fits = new ArrayList<>();
    for (Split split : splits) {
      Dataset train = data.take(split.train());
      Run own = run.child("learner", seed + fits.size());
      Predictor model =
          fits.isEmpty()
              ? learner.fit(train, own)
              : learner.refit(fits.get(fits.size() - 1).model, train, own);
      fits.add(new Fitted(model, Contenders.loss(model, train, Rows.of(data, split.test()), run)));
    }
    return fits;
  }

  private static <T> List<T> each(
      Dataset data, int count, BiFunction<Integer, Run, T> fit, Run run) {
    if ((long) data.rows() * data.features().store().width() <= SMALL) {
      return run.map(Contenders.STAGE, count, index -> fit.apply(index, run.nested()));
    }
    List<T> fits = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      run.progress(Contenders.STAGE, index, count);
      fits.add(fit.apply(index, run));
    }
    return fits;
  }

  /** The forward splits, and last the backward one; none if the first has too few rows to fit. */
  private static List<Split> splits(Dataset data) {
    int[] folds = Split.foldsByContent(data.features().store(), data.target(), FOLDS);
    List<Split> splits = new ArrayList<>();
    IntStream.range(FIRST, FOLDS).forEach(fold -> splits.add(Split.at(folds, fold, fold + 1)));
    int[] first = splits.get(0).train();
    splits.add(new Split(Indices.where(folds.length, i -> folds[i] >= FIRST), first));
    return first.length < Split.LEAST_FITTED
            || splits.stream().anyMatch(one -> one.test().length == 0)
        ? List.of()
        : splits;
  }

  private Tallies total(Function<Part, Tallies> loss) {
    return parts.stream().map(loss).reduce(Tallies.NONE, Tallies::plus);
  }

  /** Whether the rows were too few to fit any. */
  boolean isEmpty() {
    return parts.isEmpty();
  }

  /** Whether the flexible models are those of a learner that the caller chose. */
  boolean isChosen() {
    return chosen;
  }

  /** Adds the choice, what the learner says of its last forward model, and their rows. */
  Inference annotate(Inference found, Learner learner) {
    int held = parts.isEmpty() ? 0 : data.rows() - parts.get(0).split.train().length;
    Inference noted =
        found.noting(choice()).noting(Map.of("held-out rows", Integer.toString(held)));
    if (!isFlexible()) {
      return noted;
    }
    Predictor last = parts.get(parts.size() - 2).flexible;
    return noted.warning(learner.warnings(last)).noting(learner.details(last));
  }

  /** Whether the flexible model predicts no worse, or only its test can be trusted. */
  boolean isFlexible() {
    return !parts.isEmpty()
        && (lacksFit
            || (chosen && curved)
            || total(Part::flexibleLoss).loss() <= total(Part::straightLoss).loss());
  }

  /** The share of a constant's held-out loss that the flexible model removes. */
  double explained() {
    return total(Part::flexibleLoss).explained();
  }

  /** The choice and its reason, in words. */
  Map<String, String> choice() {
    String reason =
        parts.isEmpty()
            ? "too few rows to fit a flexible one"
            : Text.format(
                "the flexible one's held-out loss is %.3g times the straight one's%s",
                total(Part::flexibleLoss).loss() / total(Part::straightLoss).loss(),
                lacksFit ? "; close rows have like residuals, which only its test allows for" : "");
    return Map.of(Contenders.MODEL, isFlexible() ? "flexible" : "straight", "model choice", reason);
  }

  /** Replaces each used unit in the flexible models. */
  Predictions replace(Run run) {
    float[][] whole = new float[data.target().response().length][data.rows()];
    float[] forward = Vectors.ones(data.rows());
    for (Part part : parts) {
      int[] test = part.split.test();
      write(Engine.predictions(part.flexible, Rows.of(data, test)), test, whole);
    }
    Arrays.stream(parts.get(0).split.train()).forEach(i -> forward[i] = 0);
    Map<String, float[][]> replaced = new ConcurrentHashMap<>();
    Engine.Observer observer =
        (unit, rows, means) ->
            write(
                means,
                Arrays.stream(rows.ids()).mapToInt(Math::toIntExact).toArray(),
                replaced.computeIfAbsent(
                    unit.name(), name -> Matrices.stack(whole.length, k -> whole[k].clone())));
    Tallies tallies = Tallies.NONE;
    for (Part part : parts) {
      List<ConditionalLaws.Hidden> hidden =
          Engine.used(data.features(), part.flexible).stream()
              .map(unit -> laws.used(unit, part.flexible))
              .toList();
      Engine engine =
          new Engine(
              part.flexible,
              hidden.stream().map(ConditionalLaws.Hidden::unit).toList(),
              laws.draws(hidden, run.child("draws", 0)),
              BatchLoss.usual(data.target().family(), false),
              data.target().means());
      Tallies own = engine.tally(Rows.of(data, part.split.test()), observer, run);
      tallies = forward[part.split.test()[0]] > 0 ? tallies.plus(own) : tallies;
    }
    return new Predictions(whole, replaced, forward, tallies);
  }

  /** Writes some rows' predictions as scores. Two classes have only the second one's. */
  private void write(double[][] predictions, int[] rows, float[][] scores) {
    Target target = data.target();
    Column scaling = target.scaling();

    for (int k = 0; k < scores.length; k++) {
      double[] own = predictions[predictions.length - scores.length + k];
      for (int i = 0; i < rows.length; i++) {
        scores[k][rows[i]] =
            (float) target.family().score((own[i] - scaling.mean()) / scaling.scale());
      }
    }
  }
}
