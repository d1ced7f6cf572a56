package io.eknockoff.benchmarks;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.io.Table;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The designs on which validity and power are measured. Each maps a seed to a planted data set. */
public final class Yardsticks {
  private static final int SIGNALS = 30;

  private Yardsticks() {}

  static LongFunction<Planted> paper(int rows, int width) {
    return seed -> Simulation.paper(rows, width, SIGNALS, false, Run.mix(seed, width)).planted();
  }

  static LongFunction<Features> autoregressive(int rows, int width, double rho) {
    return seed ->
        Simulation.named(
            Gaussians.autoregressive(rows, width, rho, Run.seeded(seed).random("features")));
  }

  static LongFunction<Planted> planted(
      LongFunction<Features> features, Response response, double strength) {
    return planted(features, response, SIGNALS, strength);
  }

  static LongFunction<Planted> planted(
      LongFunction<Features> features, Response response, int signals, double strength) {
    return seed -> response.plant(features.apply(seed), signals, strength, Response.NORMAL, seed);
  }

  /** Pairs of adjacent signals with opposite weights, which hide each other from the Lasso. */
  static LongFunction<Planted> opposed(LongFunction<Features> source, int pairs, double strength) {
    return seed -> {
      Features features = source.apply(seed);
      SplittableRandom random = Run.seeded(seed).random("opposed");
      double[] y = DoubleStream.generate(random::nextGaussian).limit(features.rows()).toArray();
      Set<String> truth = new HashSet<>();
      for (int pair : Indices.first(Indices.shuffled(features.names().size() / 2, random), pairs)) {
        for (int side = 0; side < 2; side++) {
          truth.add(features.names().get(2 * pair + side));
          Vectors.axpy(
              (2 * side - 1) * strength / Math.sqrt(y.length),
              Vectors.doubles(features.store().column(2 * pair + side)),
              y);
        }
      }
      return new Planted(Dataset.of(features, Target.numeric("y", y)), truth);
    };
  }

  /**
   * Adds two curves of this strength: the square of a further column, which for a genotype is
   * dominance, and the product of another with one of the signals.
   */
  static LongFunction<Planted> withCurves(LongFunction<Planted> design, double strength) {
    return seed -> {
      Planted straight = design.apply(seed);
      Features features = straight.data().features();
      List<String> names = features.names();
      int[] further = Simulation.anywhere(2, names.size(), Run.seeded(seed).random("curves"));
      float[][] x = features.store().columns(further);
      float[] signal = features.store().column(names.indexOf(straight.truth().iterator().next()));
      double[] y = straight.data().target().values().clone();
      for (float[] curve : List.of(Vectors.times(x[0], x[0]), Vectors.times(x[1], signal))) {
        Vectors.axpy(
            strength / Math.sqrt(y.length), Vectors.doubles(Vectors.standardised(curve)), y);
      }
      Set<String> truth = new HashSet<>(straight.truth());
      truth.addAll(Indices.take(names, further));
      return new Planted(Dataset.of(features, Target.numeric("y", y)), truth);
    };
  }

  /** Every pair of features has correlation one half. */
  static LongFunction<Features> exchangeable(int rows, int width) {
    return seed -> {
      double[][] x =
          Gaussians.autoregressive(rows, width + 1, 0, Run.seeded(seed).random("features"));
      IntStream.range(0, width).forEach(j -> Vectors.axpy(1, x[width], x[j]));
      return Simulation.named(Arrays.copyOf(x, width));
    };
  }

  /** A few factors behind all columns, each of which also has noise of the given spread. */
  static LongFunction<Features> factors(int rows, int width, int count, double noise) {
    return seed -> {
      SplittableRandom random = Run.seeded(seed).random("features");
      double[][] x = Matrices.of(width, rows, (j, i) -> noise * random.nextGaussian());
      for (double[] factor : Gaussians.autoregressive(rows, count, 0, random)) {
        Stream.of(x)
            .forEach(
                column -> Vectors.axpy(random.nextGaussian() / Math.sqrt(count), factor, column));
      }
      return Simulation.named(x);
    };
  }

  /** Each row so many times over. */
  static LongFunction<Features> replicated(LongFunction<Features> source, int times) {
    return seed -> {
      float[][] x = source.apply(seed).store().columns();
      return Simulation.named(
          Matrices.of(x.length, times * x[0].length, (j, i) -> x[j][i / times]));
    };
  }

  /** Student's t noise with 3 degrees of freedom. */
  static LongFunction<Planted> heavyTailed(LongFunction<Features> features, double strength) {
    return seed ->
        Response.STRAIGHT.plant(
            features.apply(seed),
            SIGNALS,
            strength,
            (row, random) ->
                random.nextGaussian()
                    / Math.sqrt(
                        DoubleStream.generate(random::nextGaussian).limit(3).map(z -> z * z).sum()),
            seed);
  }

  /**
   * Noise whose spread grows with the size of five of the signals, which the planting draws first.
   */
  static LongFunction<Planted> uneven(LongFunction<Features> source, double strength) {
    return seed -> {
      Features features = source.apply(seed);
      List<float[]> drivers =
          Response.STRAIGHT
              .plant(features, SIGNALS, strength, Response.NORMAL, seed)
              .truth()
              .stream()
              .limit(5)
              .map(name -> features.store().column(features.names().indexOf(name)))
              .toList();
      return Response.STRAIGHT.plant(
          features,
          SIGNALS,
          strength,
          (row, random) ->
              random.nextGaussian()
                  * (0.2
                      + drivers.stream().mapToDouble(x -> x[row] * x[row]).average().orElseThrow()),
          seed);
    };
  }

  static LongFunction<Planted> inClasses(LongFunction<Planted> design, double... shares) {
    return seed -> design.apply(seed).inClasses(shares);
  }

  /** Twelve signals of which a linear model sees four at most. */
  static LongFunction<Planted> hidden(LongFunction<Features> source) {
    return seed -> {
      Features features = source.apply(seed);
      SplittableRandom random = Run.seeded(seed).random("hidden");
      int[] signals = Indices.first(Indices.shuffled(features.names().size(), random), 12);
      float[][] x = features.store().columns(signals);
      double[] y =
          IntStream.range(0, features.rows())
              .mapToDouble(
                  i ->
                      x[0][i] * x[1][i]
                          + x[2][i] * x[3][i]
                          + 0.7 * (x[4][i] * x[4][i] + x[5][i] * x[5][i])
                          + 1.5 * (Math.abs(x[6][i]) + Math.cos(1.5 * x[7][i]))
                          + Math.sin(2 * x[8][i])
                          + Math.tanh(2 * x[9][i])
                          + 0.7 * (x[10][i] + x[11][i])
                          + random.nextGaussian())
              .toArray();
      return new Planted(
          Dataset.of(features, Target.numeric("y", y)),
          Arrays.stream(signals).mapToObj(features.names()::get).collect(Collectors.toSet()));
    };
  }

  static LongFunction<Features> hiv() {
    return real(
        "hiv/fpv.csv",
        table ->
            IntStream.range(0, table.names().size()).filter(j -> j != table.position("logFPV")));
  }

  /** The census columns that have no gaps. */
  public static LongFunction<Features> communities() {
    return real("communities.data", table -> complete(table, 5, 127));
  }

  static LongFunction<Features> riboflavin() {
    return real(
        "riboflavin.csv",
        table -> IntStream.range(1, table.names().size()).filter(j -> j != table.position("y")));
  }

  static LongFunction<Features> tumours() {
    return real("wdbc.data", table -> IntStream.range(2, 32));
  }

  static LongFunction<Features> wine() {
    return real("winequality-red.csv", table -> IntStream.range(0, 11));
  }

  static LongFunction<Features> proteins() {
    return real(
        "Data_Cortex_Nuclear.csv",
        table -> IntStream.range(1, 78).filter(j -> !table.texts(j).contains("")));
  }

  /**
   * The genotypes, keeping a marker only if it is correlated below the bound with all that were
   * kept before.
   */
  static LongFunction<Features> mice(double bound) {
    return real(
        "hs1940_chr1.raw",
        table -> {
          float[][] x =
              RealData.features(table, IntStream.range(6, table.names().size())).store().columns();
          List<Integer> kept = new ArrayList<>();
          IntStream.range(0, x.length)
              .filter(
                  j ->
                      kept.stream()
                          .allMatch(k -> Math.abs(Vectors.dot(x[j], x[k])) < bound * table.rows()))
              .forEach(kept::add);
          return kept.stream().mapToInt(j -> j + 6);
        });
  }

  private static IntStream complete(Table table, int from, int to) {
    return IntStream.range(from, to).filter(j -> !table.texts(j).contains("?"));
  }

  /** A real table's columns, read when first needed. */
  private static LongFunction<Features> real(String file, Function<Table, IntStream> columns) {
    Map<String, Features> once = new ConcurrentHashMap<>();
    return seed ->
        once.computeIfAbsent(
            file,
            name -> {
              Table table = RealData.table(name);
              return RealData.features(table, columns.apply(table));
            });
  }
}
