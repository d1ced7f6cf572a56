package io.eknockoff.benchmarks;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/** Designs whose rows belong together, for the benchmarks and the tests. Each has 8 signals. */
public final class RowStudies {
  private static final int SIGNALS = 8;
  private static final int WIDTH = 60;

  private RowStudies() {}

  private static double[] normals(int count, SplittableRandom random) {
    return DoubleStream.generate(random::nextGaussian).limit(count).toArray();
  }

  /** Stationary series of variance 1, which start anew with each cluster. */
  private static double[] series(int[] clusters, double rho, SplittableRandom random) {
    double[] values = normals(clusters.length, random);
    for (int i = 1; i < values.length; i++) {
      values[i] =
          clusters[i] == clusters[i - 1]
              ? rho * values[i - 1] + Math.sqrt(1 - rho * rho) * values[i]
              : values[i];
    }
    return values;
  }

  private static List<Integer> labels(int[] clusters) {
    return Arrays.stream(clusters).boxed().toList();
  }

  private static double[] numbers(int[] values) {
    return Arrays.stream(values).asDoubleStream().toArray();
  }

  private static Planted plant(
      double[][] x, Response response, double strength, double[] shared, long seed) {
    return response.plant(
        Simulation.named(x),
        SIGNALS,
        strength,
        (row, random) -> shared[row] + random.nextGaussian(),
        seed);
  }

  private static Study clustered(Planted planted, int[] clusters) {
    return new Study(planted, Map.of("cluster", numbers(clusters)))
        .with(target -> target.withClusters(labels(clusters)));
  }

  /** A subject's AR .3 vector, plus half of another for the row. */
  private static double[][] repeated(int[] clusters, int width, SplittableRandom random) {
    double[][] own =
        Gaussians.autoregressive(clusters[clusters.length - 1] + 1, width, 0.3, random);
    double[][] rows = Gaussians.autoregressive(clusters.length, width, 0.3, random);
    return Matrices.of(width, clusters.length, (j, i) -> own[j][clusters[i]] + rows[j][i] / 2);
  }

  /** 100 subjects of 10 rows, with a subject effect of variance 1. */
  public static LongFunction<Study> subjects(int width, Response response, double strength) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("subjects");
      int[] clusters = IntStream.range(0, 1000).map(i -> i / 10).toArray();
      double[][] x = repeated(clusters, width, random);
      return clustered(
          plant(x, response, strength, Indices.take(normals(100, random), clusters), seed),
          clusters);
    };
  }

  /**
   * 1000 rows; each feature is AR(1) in time at .9, and the noise gains such a series of sd 1.5.
   */
  public static LongFunction<Study> drift(Response response, double strength) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("drift");
      int[] one = new int[1000];
      double[][] x =
          Stream.generate(() -> series(one, 0.9, random)).limit(WIDTH).toArray(double[][]::new);
      double[] shared = Arrays.stream(series(one, 0.9, random)).map(value -> 1.5 * value).toArray();
      return timed(plant(x, response, strength, shared, seed));
    };
  }

  private static Study timed(Planted planted) {
    double[] times = numbers(Indices.range(planted.data().rows()));
    return new Study(planted, Map.of("time", times)).with(target -> target.withTimes(times));
  }

  /**
   * 400 rows of random walks, each with a season of 12 rows: a series that no autoregression fits.
   */
  static LongFunction<Study> seasons(double strength) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("seasons");
      Supplier<double[]> draw =
          () -> {
            double[] walk = normals(400, random);
            Arrays.parallelPrefix(walk, Double::sum);
            double phase = random.nextDouble(2 * Math.PI);
            double height = random.nextDouble(1.5);
            return IntStream.range(0, walk.length)
                .mapToDouble(
                    i ->
                        walk[i] / 8
                            + height * Math.sin(phase + i * Math.PI / 6)
                            + random.nextGaussian() / 2)
                .toArray();
          };
      double[][] x = Stream.generate(draw).limit(30).toArray(double[][]::new);
      return timed(plant(x, Response.STRAIGHT, strength, draw.get(), seed));
    };
  }

  /** 40 clusters over 15 times, whose features and noise share a shock at each time. */
  static LongFunction<Study> panel(double strength) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("panel");
      int[] clusters = IntStream.range(0, 600).map(i -> i / 15).toArray();
      int[] times = IntStream.range(0, 600).map(i -> i % 15).toArray();
      Supplier<double[]> draw =
          () -> {
            double[] values = series(clusters, 0.5, random);
            Vectors.axpy(0.7, Indices.take(normals(40, random), clusters), values);
            Vectors.axpy(0.7, Indices.take(normals(15, random), times), values);
            return values;
          };
      double[][] x = Stream.generate(draw).limit(30).toArray(double[][]::new);
      return clustered(plant(x, Response.STRAIGHT, strength, draw.get(), seed), clusters)
          .with(target -> target.withTimes(numbers(times)));
    };
  }

  /**
   * 80 subjects with 4 visits at irregular times; the noise and a quarter of the features have a
   * trend.
   */
  public static LongFunction<Study> visits(double strength) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("visits");
      int[] clusters = IntStream.range(0, 320).map(i -> i / 4).toArray();
      double[] times = random.doubles(320, 0, 3).toArray();
      double[][] x = repeated(clusters, 30, random);
      IntStream.range(0, 8).forEach(j -> Vectors.axpy(1, times, x[4 * j]));
      double[] shared = Indices.take(normals(80, random), clusters);
      Vectors.axpy(1, times, shared);
      return clustered(plant(x, Response.STRAIGHT, strength, shared, seed), clusters)
          .with(target -> target.withTimes(times));
    };
  }

  /** 80 clusters of 6 rows, whose 20 features are all constant within them. */
  public static LongFunction<Study> ofClusters(double strength) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("of clusters");
      int[] clusters = IntStream.range(0, 480).map(i -> i / 6).toArray();
      double[][] x =
          Stream.generate(() -> Indices.take(normals(80, random), clusters))
              .limit(20)
              .toArray(double[][]::new);
      return clustered(
          plant(x, Response.STRAIGHT, strength, Indices.take(normals(80, random), clusters), seed),
          clusters);
    };
  }

  /** The same rows, with weights from 0.5 to 1.5 that have nothing to do with them. */
  public static LongFunction<Study> weighted(LongFunction<Study> design) {
    return seed ->
        design
            .apply(seed)
            .with(
                target ->
                    target.withWeights(
                        Run.seeded(seed)
                            .random("weights")
                            .doubles(target.rows(), 0.5, 1.5)
                            .toArray()));
  }

  /** Sizes from a log-normal law of sd 1.2, for about 1000 rows, or three for each cluster. */
  private static int[] unequal(int count, SplittableRandom random) {
    double[] sizes = Arrays.stream(normals(count, random)).map(z -> Math.exp(1.2 * z)).toArray();
    double unit = Math.max(1000, 3 * count) / Arrays.stream(sizes).sum();
    return IntStream.range(0, count)
        .flatMap(g -> IntStream.generate(() -> g).limit((long) Math.ceil(sizes[g] * unit)))
        .toArray();
  }

  /**
   * Clusters of very unequal sizes, with a cluster effect of variance 1. So many of the features
   * are constant within clusters; the others have half of their variance between them.
   *
   * @param rho of a series within each cluster, in the features and the noise, that is not declared
   */
  public static LongFunction<Study> unequal(int count, int constant, double rho, double strength) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("unequal");
      int[] clusters = unequal(count, random);
      double[][] x = new double[WIDTH][];
      for (int j = 0; j < WIDTH; j++) {
        x[j] = Indices.take(normals(count, random), clusters);
        Vectors.axpy(j < constant ? 0 : 1, series(clusters, rho, random), x[j]);
      }
      double[] shared = Indices.take(normals(count, random), clusters);
      Vectors.axpy(rho > 0 ? 1 : 0, series(clusters, rho, random), shared);
      return clustered(plant(x, Response.STRAIGHT, strength, shared, seed), clusters);
    };
  }

  /** The same rows, with each cluster as a series in their order. */
  static LongFunction<Study> inOrder(LongFunction<Study> design) {
    return seed ->
        design.apply(seed).with(target -> target.withTimes(numbers(Indices.range(target.rows()))));
  }

  /** The target cut into classes of these shares, on the same design. */
  public static LongFunction<Study> inClasses(LongFunction<Study> design, double... shares) {
    return seed -> {
      Study study = design.apply(seed);
      RowDesign rows = study.data().target().design();
      return new Study(study.planted().inClasses(shares), study.columns())
          .with(target -> target.with(target.family(), rows));
    };
  }

  /**
   * About 1000 of 6000 rows, drawn more often where the target and a null feature are both high or
   * both low, with weights that undo it.
   */
  public static LongFunction<Study> survey(double strength) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("survey");
      double[][] x = Gaussians.autoregressive(6000, WIDTH, 0.3, random);
      Planted whole = plant(x, Response.STRAIGHT, strength * Math.sqrt(6), new double[6000], seed);
      int[] nulls = Indices.where(WIDTH, j -> !whole.truth().contains("x" + (j + 1)));
      double[] y = whole.data().target().values();
      double[] chances = new double[y.length];
      Arrays.setAll(
          chances,
          i -> y[i] * (x[nulls[0]][i] + x[nulls[9]][i] + x[nulls[19]][i]) > 0 ? 0.27 : 0.06);
      int[] rows = Indices.where(y.length, i -> random.nextDouble() < chances[i]);
      Features features =
          Simulation.named(
              Stream.of(x).map(column -> Indices.take(column, rows)).toArray(double[][]::new));
      double[] weights = Arrays.stream(rows).mapToDouble(i -> 1 / chances[i]).toArray();
      Target target = Target.numeric("y", Indices.take(y, rows)).withWeights(weights);
      return new Study(
          new Planted(Dataset.of(features, target), whole.truth()), Map.of("weight", weights));
    };
  }

  /**
   * Four environments of 300 rows. Ten features matter in all, and ten in one to three; those that
   * matter in fewer than are asked for count as false. The features' means differ between them.
   */
  public static LongFunction<Study> environments(
      int width, double rho, int atLeast, double strength) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("environments");
      int each = 300;
      double[][] x = Gaussians.autoregressive(4 * each, width, rho, random);
      double[][] shifts = Matrices.normals(width + 1, 4, random.nextLong());
      double[] y = normals(4 * each, random);
      Arrays.setAll(y, i -> y[i] + shifts[width][i / each]);
      Set<String> truth = new HashSet<>();
      int[] signals = Indices.first(Indices.shuffled(width, random), 20);
      for (int s = 0; s < signals.length; s++) {
        int[] where = Indices.first(Indices.shuffled(4, random), s < 10 ? 4 : 1 + s % 3);
        double weight = (random.nextBoolean() ? strength : -strength) / Math.sqrt(each);
        for (int i : Indices.where(y.length, row -> ArrayUtils.contains(where, row / each))) {
          y[i] += weight * x[signals[s]][i];
        }
        truth.addAll(where.length >= atLeast ? Set.of("x" + (signals[s] + 1)) : Set.of());
      }
      Features features =
          Simulation.named(
              Matrices.of(width, y.length, (j, i) -> x[j][i] + shifts[j][i / each] / 2));
      List<String> sites =
          IntStream.range(0, y.length).mapToObj(i -> "site " + (1 + i / each)).toList();
      Target target = Target.numeric("y", y).withEnvironments(sites, atLeast);
      return new Study(
          new Planted(Dataset.of(features, target), truth),
          Map.of(
              "site",
              IntStream.range(0, y.length).mapToDouble(i -> 1 + Math.floorDiv(i, each)).toArray()));
    };
  }
}
