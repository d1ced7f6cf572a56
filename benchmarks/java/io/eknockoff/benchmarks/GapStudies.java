package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Fixtures;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.io.Metadata;
import io.eknockoff.io.Table;
import io.eknockoff.io.Words;
import io.eknockoff.prepare.Preparation;
import io.eknockoff.prepare.Problem;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/**
 * Tables that lose values after the response is made, and are then prepared as a file's would be.
 * Each row is measured again with the gaps only imputed.
 */
public final class GapStudies {
  private static final int SIGNALS = 15;

  /** Changes a standardised column in place; NaN is a gap. */
  public interface Loss {
    void apply(double[] column, SplittableRandom random);
  }

  private GapStudies() {}

  static void run(Harness harness) throws IOException {
    LongFunction<Features> ar = Yardsticks.autoregressive(600, 200, 0.7);
    LongFunction<Planted> usual = Yardsticks.planted(ar, Response.STRAIGHT, SIGNALS, 7);
    LongFunction<Planted> strong = Yardsticks.planted(ar, Response.STRAIGHT, SIGNALS, 20);
    LongFunction<Planted> few =
        Yardsticks.planted(Yardsticks.autoregressive(1000, 20, 0.8), Response.STRAIGHT, 2, 40);
    LongFunction<Planted> close =
        Yardsticks.planted(Yardsticks.autoregressive(500, 30, 0.9), Response.STRAIGHT, 4, 11);
    Map<String, LongFunction<Planted>> rows = new LinkedHashMap<>();
    rows.put("at random", losing(usual, atRandom(0.2), 0));
    rows.put("at random, most", losing(close, inHalf(atRandom(0.6)), 0));
    rows.put("telling", losing(usual, atRandom(0.2), SIGNALS));
    rows.put(
        "telling, narrow",
        losing(
            Yardsticks.planted(Yardsticks.autoregressive(400, 20, 0), Response.STRAIGHT, 3, 7),
            atRandom(0.3),
            3));
    rows.put("limit", losing(usual, below(0.3, 0), 0));
    rows.put("limit, strong", losing(strong, below(0.3, 0), 0));
    rows.put("limit, few and very strong", losing(few, below(0.4, 0), 0));
    rows.put("soft limit, strong", losing(strong, below(0.3, 0.5), 0));
    rows.put("limit, two classes", losing(Yardsticks.inClasses(few, 0.5, 0.5), below(0.4, 0), 0));
    rows.put(
        "limit, 100 x 500",
        losing(
            Yardsticks.planted(Yardsticks.autoregressive(100, 500, 0.7), Response.STRAIGHT, 3, 12),
            below(0.3, 0),
            0));
    rows.put(
        "limit, tumours",
        losing(
            Yardsticks.planted(Yardsticks.tumours(), Response.STRAIGHT, 3, 20), below(0.3, 0), 0));
    rows.put("limit, close", losing(close, inHalf(below(0.6, 0)), 0));
    rows.put("limits at both ends", losing(few, inHalf(GapStudies::outermost), 0));
    rows.put("floor by batch", losing(few, inHalf(GapStudies::byBatch), 0));
    rows.put("floor", losing(usual, floored(0.3), 0));
    rows.put("floor, close", losing(close, inHalf(floored(0.6)), 0));
    rows.put("floor under most", losing(few, inHalf(floored(0.8)), 0));
    rows.put("floor, two classes", losing(Yardsticks.inClasses(few, 0.5, 0.5), floored(0.4), 0));
    rows.put(
        "floor, curved",
        losing(
            Yardsticks.planted(Yardsticks.autoregressive(1000, 20, 0.8), Response.CURVED, 3, 20),
            floored(0.4),
            0));
    rows.put("floor, strong", losing(strong, floored(0.3), 0));
    rows.put("floor, few and very strong", losing(few, floored(0.4), 0));
    Board board = new Board(harness, 200, List.of(ErrorRate.fdr(0.1), ErrorRate.kFwer(1, 0.05)));
    for (Map.Entry<String, LongFunction<Planted>> row : rows.entrySet()) {
      board.row(row.getKey(), row.getValue(), EKnockoff.withDefaults());
      String name = "only imputed: " + row.getKey();
      if (harness.wants(name) && !row.getKey().startsWith("floor")) {
        LongFunction<Planted> blind =
            seed -> {
              Planted own = row.getValue().apply(seed);
              return new Planted(
                  Dataset.of(own.data().features().withGaps(Map.of()), own.data().target()),
                  own.truth());
            };
        System.out.println(
            harness
                .measure(name, board.sets(), blind, EKnockoff.withDefaults(), board.rates())
                .line(name));
      }
    }
  }

  /** This share of the cells. */
  public static Loss atRandom(double share) {
    return (column, random) ->
        Arrays.setAll(column, i -> random.nextDouble() < share ? Double.NaN : column[i]);
  }

  /** The lowest share, as seen through noise of this spread. */
  public static Loss below(double share, double blur) {
    return (column, random) -> {
      double[] seen = Gaussians.noisy(column, blur, random);
      Arrays.stream(Indices.first(Indices.order(seen), (int) (share * seen.length)))
          .forEach(i -> column[i] = Double.NaN);
    };
  }

  private static Loss inHalf(Loss loss) {
    return (column, random) -> loss.apply(random.nextBoolean() ? column : column.clone(), random);
  }

  /** A fifth of a normal column's rows at each end. */
  private static void outermost(double[] column, SplittableRandom random) {
    Arrays.setAll(column, i -> Math.abs(column[i]) > 0.84 ? Double.NaN : column[i]);
  }

  /** Three batches with floors of their own. */
  private static void byBatch(double[] column, SplittableRandom random) {
    IntToDoubleFunction limit = i -> -0.7 + 0.4 * (i % 3);
    Arrays.setAll(
        column,
        i -> column[i] < limit.applyAsDouble(i) ? limit.applyAsDouble(i) - Math.log(2) : column[i]);
  }

  /** The lowest share becomes one value under the limit, as half of the limit is on a log scale. */
  public static Loss floored(double share) {
    return (column, random) -> {
      double limit = column[Indices.order(column)[(int) (share * column.length)]];
      Arrays.setAll(column, i -> column[i] < limit ? limit - Math.log(2) : column[i]);
    };
  }

  /**
   * Every column suffers the loss; in so many, the gaps then shift the target by a z-score of 7.
   */
  public static LongFunction<Planted> losing(LongFunction<Planted> design, Loss loss, int telling) {
    return seed -> {
      Planted whole = design.apply(seed);
      Features features = whole.data().features();
      SplittableRandom random = Run.seeded(seed).random("gaps");
      List<double[]> columns = Stream.of(features.store().columns()).map(Vectors::doubles).toList();
      columns.forEach(column -> loss.apply(column, random));
      Set<String> truth = new HashSet<>(whole.truth());
      double[] y = whole.data().target().values().clone();
      for (int j : Simulation.anywhere(telling, columns.size(), random)) {
        float[] marks =
            Vectors.floats(
                Arrays.stream(columns.get(j)).map(value -> Double.isNaN(value) ? 1 : 0).toArray());
        Vectors.axpy(7 / Math.sqrt(y.length), Vectors.doubles(Vectors.standardised(marks)), y);
        truth.add(features.names().get(j));
      }
      Table table =
          new Table(
              Stream.concat(features.names().stream(), Stream.of("y")).toList(),
              y.length,
              j -> (j < columns.size() ? columns.get(j) : y).clone(),
              new Words(),
              i -> "row " + i,
              List.of(),
              Optional.empty(),
              Metadata.NONE);
      Problem problem =
          Preparation.of(table, Fixtures.roles("y"), Run.seeded(seed).nested()).get(0);
      return new Planted(Dataset.of(problem.features(), problem.targets().get(0)), truth);
    };
  }
}
