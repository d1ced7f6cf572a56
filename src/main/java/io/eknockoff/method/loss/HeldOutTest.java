package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Replacer;
import io.eknockoff.importance.Tallies;
import io.eknockoff.importance.Tally;
import io.eknockoff.learner.Lasso;
import io.eknockoff.method.HoldOut;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Scheme;
import io.eknockoff.method.TestResult;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Method {@code loss} on rows that the model has not seen: the holdout randomization test (Tansey
 * et al., 2022) with a normal approximation. With T one row's increase in loss, averaged over draws
 * of the feature given the others, z = sum T / sqrt(sum T^2), one-sided. Where rows fall into
 * clusters or stretches of time, T is a whole one's total.
 *
 * <p>Guarantee: asymptotic, for any predictor and response, if each feature's law given the others
 * is right. Over successive blocks each T has mean zero given all before it, so the sums add up.
 * Only the features that the model uses need correcting for. Cost: a fit for each block, and 8 n s
 * predictions for s used features.
 */
record HeldOutTest(Features features, HoldOut holdOut, Scheme scheme, ConditionalLaws laws)
    implements Procedure.Tester {
  /** The shares of the rows after which a block ends; the first is only fitted on. */
  private static final double[] BLOCK_ENDS = {0.4, 0.6, 0.8, 1};

  private static final float SUSPECT = 3; // a z-score; a weaker proxy could not be selected

  @Override
  public Inference test(Target given, Run run) {
    Target target = Lasso.tuned(Dataset.of(features, given), run);
    Dataset data = Dataset.of(features, target);
    List<Supplier<Dataset>> samples = new ArrayList<>();
    List<Function<Engine, Tallies>> scorers = new ArrayList<>();
    for (Split split :
        scheme == Scheme.BLOCKS
            ? blocks(target.places(run))
            : List.of(holdOut.split(target, run))) {
      samples.add(() -> data.take(split.train()));
      scorers.add(engine -> engine.tally(Rows.of(data, split.test()), run));
    }
    return test(target.design(), samples, scorers, run);
  }

  private static List<Split> blocks(int[] places) {
    int[] ends = Arrays.stream(BLOCK_ENDS).mapToInt(end -> (int) (end * places.length)).toArray();
    return IntStream.range(1, ends.length)
        .mapToObj(b -> Split.at(places, ends[b - 1], ends[b]))
        .toList();
  }

  /** Fits on each sample in turn, and lets its scorer tally rows that none so far has held. */
  Inference test(
      RowDesign design,
      List<Supplier<Dataset>> samples,
      List<Function<Engine, Tallies>> scorers,
      Run run) {
    HoldOut.Fit fit = null;
    ConditionalLaws checked = laws.inPopulation(design, run);
    Tallies tallies = Tallies.NONE;
    HeldOutSets sets = new HeldOutSets(features);
    Map<String, ConditionalLaws.Hidden> drawn = new HashMap<>();
    for (int b = 0; b < samples.size(); b++) {
      fit = holdOut.fit(samples.get(b).get(), fit, false, run.child("learner", b));
      checked = checked.checking(suspects(fit), SUSPECT, run);
      List<ConditionalLaws.Hidden> hidden = new ArrayList<>();
      for (Unit unit : fit.used()) {
        hidden.add(laws.used(unit, fit.predictor()));
      }
      hidden.forEach(one -> drawn.put(one.unit().name(), one));
      for (Unit cluster : laws.drawsClusters() ? sets.probes(fit.used(), run) : List.<Unit>of()) {
        hidden.add(laws.used(cluster, fit.predictor()));
      }
      Replacer draws = checked.draws(hidden, run.child("draws", 0));
      List<Unit> units = hidden.stream().map(ConditionalLaws.Hidden::unit).toList();
      tallies = tallies.plus(scorers.get(b).apply(fit.engine(units, draws)));
    }
    Inference found = conclude(Objects.requireNonNull(fit), tallies, sets);
    return fit.annotate(found, features)
        .doubting(
            checked.doubts(found.family().stream().map(drawn::get).toList(), found.byUnit(), run));
  }

  /** The size of each used column's z-score with the target alone, which is large for a proxy. */
  private static float[] suspects(HoldOut.Fit fit) {
    ColumnStore x = fit.train().features().store();
    float[][] response = Matrices.map(fit.train().target().response(), Vectors::standardised);
    float[] sizes = new float[x.width()];
    for (int j : Unit.columnsOf(fit.used())) {
      for (float[] y : response) {
        sizes[j] =
            Math.max(sizes[j], (float) Math.abs(Vectors.dot(x.column(j), y) / Math.sqrt(x.rows())));
      }
    }
    return sizes;
  }

  private Inference conclude(HoldOut.Fit last, Tallies tallies, HeldOutSets sets) {
    List<Unit> used =
        features.tested().stream()
            .filter(unit -> tallies.byUnit().containsKey(unit.name()))
            .toList();
    Map<String, TestResult> results = new HashMap<>();
    for (Unit unit : used) {
      results.put(unit.name(), result(tallies, unit.name(), last.direction(unit)));
    }
    return new Inference(
            results,
            Unit.namesOf(used),
            Tails.upper(Math.sqrt((double) tallies.independent())),
            tallies.explained())
        .proposing(sets.candidates(name -> result(tallies, name, 0).pValue(), used.size()))
        .noting(
            Map.of(
                "sets",
                laws.drawsClusters()
                    ? "by replacing clusters"
                    : "none beyond the features of your model"))
        .noting(
            Map.of("scheme", Text.label(scheme), "held-out rows", Long.toString(tallies.rows())));
  }

  /** One unit's test, with its mean increase in loss. */
  static TestResult result(Tallies tallies, String name, int direction) {
    Tally t = tallies.byUnit().getOrDefault(name, Tally.TIED);
    double n = (double) tallies.rows();
    // A rare value that happens to be absent from these rows shows in the draws, and not in T.
    double variance = Math.max(t.squares(), t.spread());
    double z = variance > 0 ? t.sum() / Math.sqrt(variance) : 0;
    double mean = t.sum() / n;
    double margin =
        Tails.Z_975
            * Math.sqrt(Math.max(0, variance - t.sum() * t.sum() / tallies.independent()))
            / n;
    return new TestResult(
        z, variance > 0 ? Tails.upper(z) : 1, mean, mean - margin, mean + margin, direction);
  }
}
