package io.eknockoff;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.diagnostics.Normality;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Loss;
import io.eknockoff.importance.Tallies;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.FeatureModel;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.learner.Learner;
import io.eknockoff.method.KnockoffOptions;
import io.eknockoff.method.Method;
import io.eknockoff.method.Preset;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Scheme;
import io.eknockoff.method.Settings;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.ProgressListener;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.Function;

/**
 * The entry point: immutable settings that analyse data sets.
 *
 * <pre>{@code
 * Evidence evidence = EKnockoff.withDefaults().withSeed(7).analyze(dataset);
 * Selection found = evidence.select(ErrorRate.fdr(0.1));
 * Selection surer = evidence.select(ErrorRate.kFwer(2, 0.1)); // no refit
 * }</pre>
 *
 * <p>Bad data, and a setting that does not apply to the method, throw {@link InputException}.
 * Interrupting the calling thread stops an analysis with a {@link CancellationException}. Analyses
 * on several threads do not affect each other.
 */
public final class EKnockoff {
  private static final long DEFAULT_SEED = 1; // fixed, so that a run repeats

  private final Settings settings;
  private final Run run;

  private EKnockoff(Settings settings, Run run) {
    this.settings = settings;
    this.run = run;
  }

  /** The default method with the learner {@code Auto}, a fixed seed, and all processors. */
  public static EKnockoff withDefaults() {
    return new EKnockoff(Settings.DEFAULTS, Run.seeded(DEFAULT_SEED));
  }

  private <T> EKnockoff set(Settings.Key<T> key, T value) {
    return new EKnockoff(settings.with(key, value), run);
  }

  /** The method. */
  public EKnockoff with(Method method) {
    return set(Settings.METHOD, method);
  }

  /** The predictor whose errors are measured. */
  public EKnockoff with(Learner learner) {
    return set(Settings.LEARNER, learner);
  }

  /**
   * Which rows method {@code loss} fits on and scores; by default the strongest scheme that the
   * learner allows.
   */
  public EKnockoff with(Scheme scheme) {
    return set(Settings.SCHEME, scheme);
  }

  /** Your own model of each feature given the others, for method {@code loss}. */
  public EKnockoff withFeatureModel(FeatureModel model) {
    return set(Settings.FEATURE_MODEL, model);
  }

  /**
   * Where knockoffs come from. By default Gaussian, but sequential if a fifth of the features are
   * very skewed or heavy-tailed, and for method {@code sign} if any is, or is discrete.
   */
  public EKnockoff with(Sampler sampler) {
    return set(Settings.SAMPLER, sampler);
  }

  /**
   * How S is chosen for Gaussian and fixed-X knockoffs; by default MVR, and conditional for method
   * {@code sign}.
   */
  public EKnockoff with(Construction construction) {
    return set(Settings.CONSTRUCTION, construction);
  }

  /** The network of method {@code deeppink}. */
  public EKnockoff with(Preset preset) {
    return set(Settings.PRESET, preset);
  }

  /** Merges so many draws or splits into one answer that depends less on the seed. */
  public EKnockoff withRepeats(int count) {
    return set(Settings.REPEATS, Require.atLeast("The number of repeats", count, 1));
  }

  /** Your own measure of error, in place of the absolute or squared error, or the log loss. */
  public EKnockoff withLoss(Loss loss) {
    return set(Settings.LOSS, loss);
  }

  /** The share of the rows that a hold-out split trains on; one half by default. */
  public EKnockoff withTrainShare(double share) {
    return set(Settings.TRAIN_SHARE, Require.fraction("The training share", share));
  }

  /** The features' known covariance, in their own units and order, in place of an estimate. */
  public EKnockoff withCovariance(double[][] covariance) {
    return set(Settings.COVARIANCE, copy(covariance));
  }

  /** Your own knockoffs, in the features' shape. They must not depend on the target. */
  public EKnockoff withKnockoffs(double[][] knockoffs) {
    return set(Settings.KNOCKOFFS, copy(knockoffs));
  }

  /** Tests features as one group wherever a chain of absolute correlations this high links them. */
  public EKnockoff withGroupsAbove(double correlation) {
    double bound = correlation == 1 ? 1 : Require.fraction("The grouping correlation", correlation);
    return set(Settings.GROUP_ABOVE, bound);
  }

  /** The seed of every random choice. */
  public EKnockoff withSeed(long seed) {
    return new EKnockoff(settings, new Run(seed, run.threads(), run.memory(), run.listener()));
  }

  /** The number of Java threads; the backend's own are set by its environment. */
  public EKnockoff withThreads(int threads) {
    Require.atLeast("The number of threads", threads, 1);
    return new EKnockoff(settings, new Run(run.seed(), threads, run.memory(), run.listener()));
  }

  /** The bytes that tensors may take. It sizes the blocks; work that cannot fit is refused. */
  public EKnockoff withMemory(long bytes) {
    Require.positive("The memory", (double) bytes);
    return new EKnockoff(settings, new Run(run.seed(), run.threads(), bytes, run.listener()));
  }

  /** Who hears of the long stages' progress. */
  public EKnockoff withListener(ProgressListener listener) {
    return new EKnockoff(settings, new Run(run.seed(), run.threads(), run.memory(), listener));
  }

  private static double[][] copy(double[][] matrix) {
    return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
  }

  /** Gathers the evidence for every feature. */
  public Evidence analyze(Dataset data) {
    return analyze(data.features(), List.of(data.target())).get(0);
  }

  /** Analyses several targets one by one, sharing the work that does not depend on the target. */
  public List<Evidence> analyze(Features features, List<Target> targets) {
    Procedure procedure = settings.method().procedure(settings);
    targets.forEach(target -> Dataset.of(features, target).target().requireVaried());
    targets.forEach(target -> settings.method().check(procedure, target));
    return on(
        features, procedure.needsIndependentUnits(), analysis -> analysis.test(procedure, targets));
  }

  /** Fits on a sample, and tests on the rows that the scorer tallies with the fitted engine. */
  @Internal
  public Evidence analyze(Dataset sample, Function<Engine, Tallies> scorer) {
    Procedure.SampleTester tester = inPortions();
    sample.target().requireVaried();
    settings.method().check(settings.method().procedure(settings), sample.target());
    return on(sample.features(), false, analysis -> analysis.test(tester, sample.target(), scorer));
  }

  /**
   * Draws model-X knockoffs: by default Gaussian, or sequential if any feature is discrete or very
   * skewed. The method plays no part.
   */
  public KnockoffCopy knockoffs(Features features) {
    KnockoffOptions options = forKnockoffs();
    return on(features, false, analysis -> analysis.copy(options));
  }

  private <T> T on(Features features, boolean everyTie, Function<Analysis, T> work) {
    try (Scope scope = new Scope()) {
      return run.confined(() -> work.apply(new Analysis(features, everyTie, settings, scope, run)));
    }
  }

  /** Refuses settings that conflict, or that cannot control the rate. */
  @Internal
  public void check(ErrorRate rate) {
    settings.method().procedure(settings);
    settings.method().rule(rate, settings.repeats() > 1);
  }

  /** The procedure for rows that come in portions; refuses settings that need all rows at once. */
  @Internal
  public Procedure.SampleTester inPortions() {
    Procedure.SampleTester tester = settings.method().procedure(settings).inPortions();
    if (settings.repeats() > 1) {
      throw new InputException("Repeats do not apply to rows that come in portions.");
    }
    settings.refuse(true, Settings.KNOCKOFFS, "rows that come in portions");
    settings.refuse(
        true, Settings.TRAIN_SHARE, "rows that come in portions, where the sample's size is set");
    return tester;
  }

  /** The options for {@link #knockoffs}; refuses those that it would ignore. */
  @Internal
  public KnockoffOptions forKnockoffs() {
    for (Settings.Key<?> key : settings.options()) {
      settings.refuse(!KnockoffOptions.OPTIONS.contains(key), key, "drawing knockoffs");
    }

    return new KnockoffOptions(settings, Sampler.GAUSSIAN, Construction.MVR, Normality::anyOdd);
  }

  /** The learner. */
  @Internal
  public Learner learner() {
    return settings.learner();
  }

  /** The seed, threads, memory and listener. */
  @Internal
  public Run run() {
    return run;
  }

  /** The library's version. */
  public static String version() {
    try (InputStream text =
        Objects.requireNonNull(EKnockoff.class.getResourceAsStream("version.txt"))) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
