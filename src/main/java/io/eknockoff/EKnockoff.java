package io.eknockoff;

import io.eknockoff.data.Column;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Loss;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.FeatureModel;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.learner.Learner;
import io.eknockoff.method.Context;
import io.eknockoff.method.Findings;
import io.eknockoff.method.Method;
import io.eknockoff.method.Scheme;
import io.eknockoff.method.Settings;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.ProgressListener;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Backend;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.Stream;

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
  private static final long DEFAULT_SEED = 1;

  private final Settings settings;
  private final Run run;

  private EKnockoff(Settings settings, Run run) {
    this.settings = settings;
    this.run = run;
  }

  /** The default method with the Lasso, a fixed seed, and all processors. */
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
   * Where knockoffs come from. By default Gaussian, or for mx, deeppink and pc sequential if a
   * fifth of the features are very skewed.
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

  /**
   * Your own knockoffs, with the features' rows and columns. They must not depend on the target.
   */
  public EKnockoff withKnockoffs(double[][] knockoffs) {
    return set(Settings.KNOCKOFFS, copy(knockoffs));
  }

  /** Tests features as one group wherever a chain of absolute correlations this high links them. */
  public EKnockoff withGroupsAbove(double correlation) {
    return set(
        Settings.GROUP_ABOVE,
        correlation == 1 ? 1 : Require.fraction("The grouping correlation", correlation));
  }

  /** The seed of every random choice. */
  public EKnockoff withSeed(long seed) {
    return new EKnockoff(settings, new Run(seed, run.threads(), run.memory(), run.listener()));
  }

  /** The number of Java threads; the backend's own are set by its environment. */
  public EKnockoff withThreads(int threads) {
    return new EKnockoff(
        settings,
        new Run(
            run.seed(),
            Require.atLeast("The number of threads", threads, 1),
            run.memory(),
            run.listener()));
  }

  /**
   * The bytes that tensors may take: blocks are sized by it, and work that cannot fit is refused.
   */
  public EKnockoff withMemory(long bytes) {
    return new EKnockoff(
        settings,
        new Run(
            run.seed(),
            run.threads(),
            (long) Require.positive("The memory", (double) bytes),
            run.listener()));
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
    targets.forEach(target -> Dataset.of(features, target).target().requireVaried());
    return within(
        features,
        context ->
            targets.stream()
                .map(target -> evidence(context, target, context.analyze(target)))
                .toList());
  }

  /** Does some work on a table's features, and frees what they hold on the backend. */
  @Internal
  public <T> T within(Features features, Function<Context, T> work) {
    return run.confined(
        () -> {
          try (Context context = new Context(features, settings, run)) {
            return work.apply(context);
          }
        });
  }

  /**
   * Draws model-X knockoffs: by default Gaussian, or sequential if any feature is discrete or very
   * skewed.
   */
  public KnockoffCopy knockoffs(Features features) {
    Context.Copy copy = with(Method.MX).within(features, Context::copy);
    return new KnockoffCopy(features, copy.values(), copy.check(), copy.warnings());
  }

  /** Wraps what a method found. */
  @Internal
  public Evidence evidence(Context context, Target target, Findings findings) {
    Map<String, String> provenance = new LinkedHashMap<>(settings.describe());
    provenance.putAll(new TreeMap<>(findings.details()));
    provenance.putIfAbsent("rows", Integer.toString(target.rows()));
    provenance.put(
        "task",
        target.isNumeric() ? "regression" : "classification of " + Text.list(target.classLabels()));
    provenance.put("seed", Long.toString(run.seed()));
    provenance.put("version", version());
    provenance.put("backend", Backend.active());
    List<String> warnings =
        Stream.concat(context.warnings(target).stream(), findings.warnings().stream()).toList();
    return new Evidence(
        new Evidence.Parts(
            target.name(),
            settings.method(),
            context.features().columns().stream().map(Column::name).toList(),
            context.features().units(),
            findings,
            warnings,
            provenance));
  }

  /** The choices made so far. */
  @Internal
  public Settings settings() {
    return settings;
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
