package io.eknockoff.command;

import io.eknockoff.EKnockoff;
import io.eknockoff.data.Features;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.prepare.MatrixFiles;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.Internal;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how knockoffs are made, with the grouping and the seed. */
@Internal
public final class SamplerOptions {
  @Option(
      names = "--sampler",
      paramLabel = "NAME",
      description =
          "Knockoffs: gaussian (Ledoit-Wolf), sparse (a sparse precision) or sequential (mixed columns).")
  private @Nullable String sampler;

  @Option(
      names = "--construction",
      paramLabel = "NAME",
      description =
          "The choice of s: mvr (default), max-entropy, equicorrelated, sdp, or conditional (default for sign).")
  private @Nullable String construction;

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
          "Treat features as a group where their absolute correlation reaches R (default: near-identical columns only).")
  private @Nullable Double groupAbove;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of every random choice (default: 1).")
  private @Nullable Long seed;

  /**
   * The settings, with empty stand-ins for the files, so that they can be checked before anything
   * is read.
   */
  public EKnockoff apply(EKnockoff start) {
    EKnockoff chosen =
        sampler == null ? start : start.with(Choices.of("--sampler", sampler, Sampler.class));
    chosen =
        construction == null
            ? chosen
            : chosen.with(Choices.of("--construction", construction, Construction.class));
    chosen = covariance == null ? chosen : chosen.withCovariance(new double[0][]);
    chosen = knockoffs == null ? chosen : chosen.withKnockoffs(new double[0][]);
    chosen = groupAbove == null ? chosen : chosen.withGroupsAbove(groupAbove);
    return seed == null ? chosen : chosen.withSeed(seed);
  }

  /** Adds the matrices that come from files, matched to the features by name. */
  public EKnockoff withFiles(EKnockoff start, Features features) {
    EKnockoff chosen =
        covariance == null ? start : start.withCovariance(MatrixFiles.square(covariance, features));
    return knockoffs == null ? chosen : chosen.withKnockoffs(MatrixFiles.rows(knockoffs, features));
  }

  public Stream<Path> files() {
    return Stream.of(covariance, knockoffs).filter(Objects::nonNull);
  }
}
