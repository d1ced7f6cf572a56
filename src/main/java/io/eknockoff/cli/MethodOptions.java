package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.data.Features;
import io.eknockoff.io.MatrixFiles;
import io.eknockoff.method.Method;
import io.eknockoff.method.Scheme;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that choose how the evidence is gathered. */
final class MethodOptions {
  @Option(
      names = "--method",
      paramLabel = "NAME",
      description = "loss (default), or sign, the published test.")
  private @Nullable String method;

  @Mixin private LearnerOptions learners;

  @Option(
      names = "--scheme",
      paramLabel = "NAME",
      description =
          "For method loss: all-rows (default for the Lasso), blocks (default otherwise) or hold-out.")
  private @Nullable String scheme;

  @Option(
      names = "--train-share",
      paramLabel = "S",
      description = "The share of the rows that a hold-out split trains on (default: 0.5).")
  private @Nullable Double trainShare;

  @Option(
      names = "--covariance",
      paramLabel = "FILE",
      description =
          "The features' known covariance: a square table with their names as its header.")
  private @Nullable Path covariance;

  @Option(
      names = "--knockoffs",
      paramLabel = "FILE",
      description = "Your own knockoffs: a table with the features' names and rows.")
  private @Nullable Path knockoffs;

  @Option(
      names = "--group-above",
      paramLabel = "R",
      description =
          "Test features as a group where their absolute correlation reaches R (default: near-identical columns only).")
  private @Nullable Double groupAbove;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of every random choice (default: 1).")
  private @Nullable Long seed;

  /** The settings that need no file, checked. */
  EKnockoff apply(EKnockoff start) {
    EKnockoff chosen =
        method == null ? start : start.with(Choices.of("--method", method, Method.class));
    chosen = learners.apply(chosen);
    chosen = scheme == null ? chosen : chosen.with(Choices.of("--scheme", scheme, Scheme.class));
    chosen = trainShare == null ? chosen : chosen.withTrainShare(trainShare);
    chosen = covariance == null ? chosen : chosen.withCovariance(new double[0][]);
    chosen = knockoffs == null ? chosen : chosen.withKnockoffs(new double[0][]);
    chosen = groupAbove == null ? chosen : chosen.withGroupsAbove(groupAbove);
    chosen = seed == null ? chosen : chosen.withSeed(seed);
    chosen.settings().check();
    return chosen;
  }

  /** Adds the matrices that come from files, matched to the features by name. */
  EKnockoff withFiles(EKnockoff start, Features features) {
    EKnockoff chosen =
        covariance == null ? start : start.withCovariance(MatrixFiles.square(covariance, features));
    return knockoffs == null ? chosen : chosen.withKnockoffs(MatrixFiles.rows(knockoffs, features));
  }

  List<Path> files() {
    return Stream.concat(
            learners.files(), Stream.of(covariance, knockoffs).filter(Objects::nonNull))
        .toList();
  }
}
