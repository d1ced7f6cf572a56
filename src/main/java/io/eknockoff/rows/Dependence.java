package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the rows' errors depend on each other: through clusters, time or kinship, with the {@link
 * Shares} that were last fitted. Immutable.
 *
 * <p>Two things follow from it. A {@link Whitening} makes least squares generalised, which gives
 * the power. And the rows fall into independent <i>units</i>, clusters or stretches of time, which
 * splits keep together and variances add over; that guards against a wrong whitening.
 */
@Internal
public final class Dependence {
  /** Independent rows. */
  public static final Dependence NONE =
      new Dependence(
          Optional.empty(), new double[0], Optional.empty(), Optional.empty(), Shares.NONE, false);

  /** The fewest units that rows may fall into: one for each fold. */
  public static final int LEAST_UNITS = 5;

  private final Optional<Partition> clusters;
  private final double[] times;
  private final Optional<Kinship> kinship;
  private final Optional<Partition> units;
  private final Shares shares;
  private final boolean trusted;
  private @Nullable Series series;
  private @Nullable Whitening whitening;

  private Dependence(
      Optional<Partition> clusters,
      double[] times,
      Optional<Kinship> kinship,
      Optional<Partition> units,
      Shares shares,
      boolean trusted) {
    this.clusters = clusters;
    this.times = times;
    this.kinship = kinship;
    this.units = units;
    this.shares = shares;
    this.trusted = trusted;
  }

  private static Dependence of(
      Optional<Partition> clusters, double[] times, Optional<Kinship> kinship) {

    if (times.length > 0 && kinship.isPresent()) {
      throw new InputException(
          "Kinship and time cannot be combined; give the subjects as clusters beside either.");
    }
    Optional<Partition> units =
        clusters.isPresent() || times.length == 0
            ? clusters
            : Optional.of(Series.of(times, clusters).stretches());
    return new Dependence(clusters, times, kinship, units, Shares.NONE, false);
  }

  /** The same with clusters. */
  public Dependence with(Partition groups) {
    return of(Optional.of(groups), times, kinship);
  }

  /** The same with each row's time. */
  public Dependence with(double[] moments) {
    return of(clusters, moments, kinship);
  }

  /** The same with relatives. */
  public Dependence with(Kinship relatives) {
    return of(clusters, times, Optional.of(relatives));
  }

  /**
   * The same with fitted shares.
   *
   * @param checked whether whitened rows proved uncorrelated within the units
   */
  public Dependence with(Shares fitted, boolean checked) {
    Dependence next = new Dependence(clusters, times, kinship, units, fitted, checked);
    synchronized (this) {
      next.series = series;
      next.whitening = fitted.equals(shares) ? whitening : null;
    }
    return next;
  }

  /** That of some of the rows. */
  public Dependence take(int[] rows) {
    return isPresent()
        ? new Dependence(
            clusters.map(all -> all.take(rows)),
            isSerial() ? Indices.take(times, rows) : times,
            kinship.map(all -> all.take(rows)),
            units.map(all -> all.take(rows)),
            shares,
            trusted)
        : this;
  }

  /** Whether rows depend on each other at all. */
  public boolean isPresent() {
    return units.isPresent() || kinship.isPresent();
  }

  /** The clusters, if there are any. */
  public Optional<Partition> clusters() {
    return clusters;
  }

  /** Whether the rows have an order in time. */
  public boolean isSerial() {
    return times.length > 0;
  }

  /** The kinship, if there is one. */
  public Optional<Kinship> kinship() {
    return kinship;
  }

  /** Each row's time; empty if there is no order. */
  public double[] times() {
    return times;
  }

  /** The clusters, or else stretches of time. */
  public Optional<Partition> units() {
    return units;
  }

  /** The rows of each time, which may share a shock across the clusters. */
  public Optional<Partition> moments() {
    return isSerial() ? series().moments() : Optional.empty();
  }

  /** The shares that the whitening takes out. */
  public Shares shares() {
    return shares;
  }

  /** Whether whitened rows may count as independent ones. */
  public boolean isTrusted() {
    return trusted || units.isEmpty();
  }

  /** A warning if they may not. */
  public List<String> distrust() {
    return isTrusted()
        ? List.of()
        : List.of(
            Text.format(
                "The rows are correlated in more ways than were fitted, so the tests count only the %d %s as independent, which costs power.",
                units.orElseThrow().count(),
                clusters.isPresent() ? "clusters" : "stretches of time"));
  }

  /** The rows in order of time. */
  public synchronized Series series() {
    if (series == null) {
      series = Series.of(times, clusters);
    }
    return series;
  }

  /** The whitening of the fitted shares. */
  public synchronized Whitening whitening() {
    if (whitening == null) {
      whitening = whitening(shares).orElseThrow();
    }
    return whitening;
  }

  /** That of other shares; empty if they make no covariance. */
  Optional<Whitening> whitening(Shares tried) {
    if (kinship.isPresent() && tried.total() > 1) {
      return kinship.get().whitening(tried, clusters);
    }
    Whitening filter = isSerial() ? new SeriesFilter(series(), tried) : Whitening.NONE;
    if (clusters.isEmpty()) {
      return Optional.of(filter);
    }
    float[] level = filter.whiten(Vectors.ones(clusters.get().codes().length));
    // The filter has scaled the rows already.
    double scaled = isSerial() ? tried.total() : 1;
    Whitening means =
        new ClusterMeans(
            clusters.get(),
            firsts(clusters.get()),
            level,
            tried.cluster() / scaled,
            Math.sqrt(tried.total() / scaled));
    return Optional.of(filter.then(means));
  }

  private int[] firsts(Partition groups) {
    return isSerial()
        ? Indices.take(
            series().order(),
            Indices.where(times.length, t -> Double.isInfinite(series().gaps()[t])))
        : Stream.of(groups.members()).mapToInt(rows -> rows[0]).toArray();
  }

  /**
   * How many independent rows a whitened column is worth: as many as there are clusters if it is
   * constant within them, by Satterthwaite's rule; and in one series, by Bartlett's.
   */
  public int worth(float[] white) {
    int n = white.length;
    if (clusters.isEmpty() && isSerial()) {
      return series().worth(white);
    }
    if (clusters.isEmpty() || kinship.isPresent() || clusters.get().count() == n) {
      return n;
    }
    float[] means = Indices.take(white, firsts(clusters.get()));
    double between = Vectors.dot(means, means) / (Vectors.dot(white, white) + Float.MIN_NORMAL);
    return (int)
        Math.round(
            1 / (between * between / means.length + Math.pow(1 - between, 2) / (n - means.length)));
  }

  /** The units in the order in which splits take them: by time, or else as given. */
  int[] order(Supplier<int[]> otherwise) {
    return clusters.isEmpty() && isSerial()
        ? Indices.union(Indices.take(units.orElseThrow().codes(), series().order()))
        : otherwise.get();
  }

  /** Seeded errors of variance 1 that are dependent in this way, and share half of it. */
  public double[] noise(int rows, SplittableRandom random) {
    List<double[]> shared = new ArrayList<>();
    clusters.ifPresent(all -> shared.add(Indices.take(normals(all.count(), random), all.codes())));
    kinship.ifPresent(all -> shared.add(all.draw(normals(rows, random))));
    if (isSerial()) {
      shared.add(series().draw(normals(rows, random)));
    }
    double[] noise = new double[rows];
    Vectors.axpy(shared.isEmpty() ? 1 : Math.sqrt(0.5), normals(rows, random), noise);
    shared.forEach(part -> Vectors.axpy(Math.sqrt(0.5 / shared.size()), part, noise));
    return noise;
  }

  private static double[] normals(int count, SplittableRandom random) {
    return DoubleStream.generate(random::nextGaussian).limit(count).toArray();
  }

  /** What was declared and fitted, in words. */
  public Map<String, String> describe() {
    Map<String, String> words = new TreeMap<>();
    DoubleFunction<String> fitted =
        share ->
            shares.equals(Shares.NONE)
                ? ""
                : Text.format(", with %.0f%% of the noise", 100 * share / shares.total());
    clusters.ifPresent(all -> words.put("clusters", all.count() + fitted.apply(shares.cluster())));
    kinship.ifPresent(all -> words.put("kinship", "a matrix" + fitted.apply(shares.kinship())));
    if (isSerial()) {
      words.put(
          "time",
          shares.equals(Shares.NONE)
              ? "a series"
              : Text.format(
                  "a series of correlation %.2f from step to step%s",
                  Math.exp(-1 / shares.memory()), fitted.apply(shares.series())));
    }
    return words;
  }
}
