package io.eknockoff.command;

import io.eknockoff.EKnockoff;
import io.eknockoff.data.Features;
import io.eknockoff.method.Method;
import io.eknockoff.method.Scheme;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.Internal;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that choose how the evidence is gathered. */
@Internal
public final class MethodOptions {
  @Option(
      names = "--method",
      paramLabel = "NAME",
      description = "loss (default), sign (the published test), mx, fx, deeppink, rank or pc.")
  private @Nullable String method;

  @Option(
      names = "--scheme",
      paramLabel = "NAME",
      description =
          "For method loss: all-rows (default), blocks or hold-out (default for --model).")
  private @Nullable String scheme;

  @Option(
      names = "--train-share",
      paramLabel = "S",
      description =
          "The share of the rows that a split trains or screens on (default: 0.5; 0.25 for pc).")
  private @Nullable Double trainShare;

  @Option(
      names = "--repeats",
      paramLabel = "M",
      description = "Merge M draws or splits into one steadier answer (default: 1).")
  private @Nullable Integer repeats;

  @Mixin private LearnerOptions learners;
  @Mixin private SamplerOptions samplers;

  /** The settings that need no file. */
  public EKnockoff apply(EKnockoff start) {
    Method named = method == null ? null : Choices.of("--method", method, Method.class);
    EKnockoff chosen = named == null ? start : start.with(named);
    chosen = samplers.apply(learners.apply(chosen, named == Method.DEEPPINK));
    chosen = scheme == null ? chosen : chosen.with(Choices.of("--scheme", scheme, Scheme.class));
    chosen = trainShare == null ? chosen : chosen.withTrainShare(trainShare);
    return repeats == null ? chosen : chosen.withRepeats(repeats);
  }

  public EKnockoff withFiles(EKnockoff start, Features features) {
    return samplers.withFiles(start, features);
  }

  /** Whether a saved model is tested, to which the order of the features matters. */
  public boolean hasModel() {
    return learners.files().findAny().isPresent();
  }

  /** Whether a file gives the features' covariance or their knockoffs. */
  public boolean hasMatrix() {
    return samplers.files().findAny().isPresent();
  }

  public List<Path> files() {
    return Stream.concat(learners.files(), samplers.files()).toList();
  }
}
