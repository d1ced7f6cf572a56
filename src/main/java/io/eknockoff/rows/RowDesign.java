package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How the rows were gathered.
 *
 * @param sampling the rows' sampling weights, with a mean of about 1; empty if they are equal
 */
@Internal
public record RowDesign(
    Dependence dependence, float[] sampling, Optional<Environments> environments, Clues clues) {
  /** Rows that are drawn independently from one population. */
  public static final RowDesign INDEPENDENT =
      new RowDesign(Dependence.NONE, new float[0], Optional.empty(), Clues.NONE);

  /** The same with another dependence. */
  public RowDesign with(Dependence other) {
    return new RowDesign(other, sampling, environments, clues);
  }

  /** The same with other weights. */
  public RowDesign with(float[] weights) {
    return new RowDesign(dependence, weights, environments, clues);
  }

  /** The same with other environments, or none. */
  public RowDesign with(Optional<Environments> others) {
    return new RowDesign(dependence, sampling, others, clues);
  }

  /** The same with other clues. */
  public RowDesign with(Clues others) {
    return new RowDesign(dependence, sampling, environments, others);
  }

  /** The design of some of the rows. */
  public RowDesign take(int[] rows) {
    return new RowDesign(
        dependence.take(rows),
        isWeighted() ? Indices.take(sampling, rows) : sampling,
        environments.map(all -> all.take(rows)),
        clues.take(rows));
  }

  /** Whether the rows have unequal weights. */
  public boolean isWeighted() {
    return sampling.length > 0;
  }

  /** Whether the rows are independent and count alike. */
  public boolean isPlain() {
    return !isWeighted() && !dependence.isPresent();
  }

  /** The weight of each of so many rows. */
  public float[] weights(int rows) {
    return isWeighted() ? sampling : Vectors.ones(rows);
  }

  /** As many rows as there are, each as often as its weight says, by systematic sampling. */
  public int[] resample(int[] order) {
    double unit = Vectors.mean(sampling);
    IntStream.Builder rows = IntStream.builder();
    double owed = 0.5;
    for (int row : order) {
      for (owed += sampling[row] / unit; owed >= 1; owed--) {
        rows.add(row);
      }
    }
    return rows.build().toArray();
  }

  /** What the design has that a method must honour, each as a noun. */
  public List<String> parts() {
    Map<String, Boolean> has = new LinkedHashMap<>();
    has.put("clusters", dependence.clusters().isPresent());
    has.put("an order in time", dependence.isSerial());
    has.put("kinship", dependence.kinship().isPresent());
    has.put("weights", isWeighted());
    has.put("environments", environments.isPresent());
    return has.keySet().stream().filter(part -> has.getOrDefault(part, false)).toList();
  }

  /**
   * Each row's place, from 0 to n - 1, in a seeded random order. Splits and folds are stretches of
   * that order, so a unit's rows share one place, and each stratum is spread evenly along it. Units
   * are evenly spaced whatever their sizes, and those of one series stay in their order.
   *
   * <p>A part of a table may have too few units to split. Its rows then stand alone, which is good
   * enough for tuning a learner within that part.
   */
  public int[] places(int[] strata, Run run) {
    Optional<Partition> units =
        dependence.units().filter(all -> all.count() >= Dependence.LEAST_UNITS);
    if (units.isEmpty()) {
      return inverse(spread(strata, run));
    }
    int[] ofUnits = Stream.of(units.get().members()).mapToInt(rows -> strata[rows[0]]).toArray();
    int[] ranks = inverse(dependence.order(() -> spread(ofUnits, run)));
    return Arrays.stream(units.get().codes())
        .map(unit -> (int) ((ranks[unit] + 1L) * strata.length / ranks.length) - 1)
        .toArray();
  }

  /** The fewest leading places that can be split into folds. */
  public int leastPlaces() {
    return dependence
        .units()
        .map(all -> Dependence.LEAST_UNITS * (all.codes().length / all.count() + 1))
        .orElse(Dependence.LEAST_UNITS);
  }

  private static int[] spread(int[] strata, Run run) {
    int[] order = Indices.shuffled(strata.length, run.random("split"));
    int[] sizes = new int[Arrays.stream(strata).max().orElse(0) + 1];
    Arrays.stream(strata).forEach(stratum -> sizes[stratum]++);
    int[] seen = new int[sizes.length];
    double[] shares = new double[order.length];
    for (int i = 0; i < order.length; i++) {
      shares[i] = (seen[strata[order[i]]]++ + 0.5) / sizes[strata[order[i]]];
    }
    return sizes.length == 1 ? order : Indices.take(order, Indices.order(shares));
  }

  private static int[] inverse(int[] order) {
    int[] places = new int[order.length];
    IntStream.range(0, order.length).forEach(place -> places[order[place]] = place);
    return places;
  }
}
