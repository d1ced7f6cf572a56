package io.eknockoff.method.loss;

import io.eknockoff.control.Rule;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.diagnostics.OutlierCare;
import io.eknockoff.knockoff.FeatureModel;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.Learners;
import io.eknockoff.method.HoldOut;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Scheme;
import io.eknockoff.method.Settings;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Partition;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Scope;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Method {@code loss}, the default: does the loss grow when a feature is drawn afresh given the
 * others? The scheme decides between {@link AllRows} and {@link HeldOutTest}, which have the
 * formulas.
 */
@Internal
public final class LossIncrease implements Procedure {
  private final Learner learner;
  private final HoldOut holdOut;
  private final @Nullable FeatureModel model;
  private final Scheme scheme;
  private final boolean mayHoldOut;

  /** Reads the options. The scheme is the chosen one, or the strongest that the others allow. */
  public LossIncrease(Settings settings) {
    learner = settings.learner();
    model = settings.get(Settings.FEATURE_MODEL).orElse(null);
    boolean split = learner.isTrained() || settings.has(Settings.TRAIN_SHARE);
    boolean distils = Learners.includes(learner) && !settings.has(Settings.LOSS) && model == null;
    scheme =
        settings
            .get(Settings.SCHEME)
            .orElse(split ? Scheme.HOLD_OUT : distils ? Scheme.ALL_ROWS : Scheme.BLOCKS);
    mayHoldOut = scheme == Scheme.HOLD_OUT || !settings.has(Settings.SCHEME);
    String name = Text.label(scheme);
    settings.refuse(!mayHoldOut, Settings.TRAIN_SHARE, "scheme " + name + ", only to hold-out");
    if (!mayHoldOut && learner.isTrained()) {
      throw new InputException("Scheme %s needs a learner to fit; use hold-out.", name);
    }
    if (scheme == Scheme.ALL_ROWS && !distils) {
      throw new InputException(
          "Scheme %s needs a built-in learner, loss and feature model; use blocks.", name);
    }
    holdOut = new HoldOut(settings);
  }

  @Override
  public List<Settings.Key<?>> options() {
    return Stream.concat(
            HoldOut.OPTIONS.stream(), Stream.of(Settings.SCHEME, Settings.FEATURE_MODEL))
        .toList();
  }

  @Override
  public List<Rule> rules(boolean repeated) {
    return P_VALUE_RULES;
  }

  @Override
  public String guarantee() {
    return "The bound is asymptotic: it is approximate with a finite number of rows, and needs a nearly right model of the target or of each feature given the others.";
  }

  @Override
  public OutlierCare outliers() {
    return scheme == Scheme.ALL_ROWS ? OutlierCare.OWN : holdOut.outliers();
  }

  @Override
  public List<String> ignored(Target target) {
    return List.of();
  }

  @Override
  public void check(Target target) {
    holdOut.check(target);
    Dependence rows = target.design().dependence();
    int units = rows.units().map(Partition::count).orElse(Dependence.LEAST_UNITS);
    if (units < Dependence.LEAST_UNITS) {
      throw new InputException(
          "The series has only %s of time, and %d are needed; give the subjects as clusters, or adjust for so few times as a category.",
          units == 1 ? "1 stretch" : units + " stretches", Dependence.LEAST_UNITS);
    }
    if (rows.kinship().isPresent() && scheme != Scheme.ALL_ROWS) {
      throw new InputException(
          "Scheme %s cannot allow for kinship, since no rows can be held out from all their relatives; scheme all-rows can, with a built-in learner.",
          Text.label(scheme));
    }
    if (rows.kinship().isPresent() && !Tuning.whitens(target)) {
      throw new InputException(
          "Kinship cannot be combined with %s; give the families as clusters.",
          target.design().isWeighted() ? "weights" : "times to an event");
    }
  }

  @Override
  public boolean testsGaps() {
    // A caller's model has no input for them.
    return Learners.includes(learner) && model == null;
  }

  @Override
  public Tester prepare(Features features, Scope scope, Run run) {
    return testsGaps()
        ? new GapTests(features, table -> tester(table, run), run)
        : tester(features, run);
  }

  private Tester tester(Features features, Run run) {
    Function<Features, Tester> across =
        table -> new AcrossEnvironments(table, pooled(table, run), this::start);
    if (scheme != Scheme.ALL_ROWS) {
      return across.apply(features);
    }
    Function<Features, Tester> testers =
        table -> new ExposureEffect(table, across.apply(table), across);
    return new WholeClusters(
        features, new TimeEffects(features, testers.apply(features), testers), testers);
  }

  private Started start(Dataset part, Run run) {
    Features features = part.features();
    ConditionalLaws laws = new ConditionalLaws(features, model);
    return scheme == Scheme.ALL_ROWS
        ? new AllRows(laws, CutFeatures.of(features, run), learner).start(part.target(), run)
        : new Started(
            new int[0],
            asked -> new HeldOutTest(features, holdOut, scheme, laws).test(part.target(), run));
  }

  private Tester pooled(Features features, Run run) {
    ConditionalLaws laws = new ConditionalLaws(features, model);
    if (scheme != Scheme.ALL_ROWS) {
      return new HeldOutTest(features, holdOut, scheme, laws);
    }
    Optional<CutFeatures> cut = CutFeatures.of(features, run);
    Tester allRows = new AllRows(laws, cut, learner);
    return mayHoldOut
        ? new SeparatedClasses(allRows, new HeldOutTest(features, holdOut, Scheme.BLOCKS, laws))
        : allRows;
  }

  @Override
  public SampleTester inPortions() {
    if (!mayHoldOut) {
      return Procedure.super.inPortions();
    }
    return (sample, scorer, scope, run) -> {
      Features x = sample.features();
      return new HeldOutTest(x, holdOut, Scheme.HOLD_OUT, new ConditionalLaws(x, model))
          .test(sample.target().design(), List.of(() -> sample), List.of(scorer), run);
    };
  }
}
