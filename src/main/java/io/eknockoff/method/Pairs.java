package io.eknockoff.method;

import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Features beside their knockoffs.
 *
 * @param originals the units' columns, one unit after the other
 * @param copies their knockoffs
 */
record Pairs(List<Unit> units, float[][] originals, float[][] copies, float[][] covariates) {
  static Pairs of(float[][] table, List<Unit> units, int[] covariates, float[][] copies) {
    return new Pairs(
        units, Indices.take(table, Unit.columnsOf(units)), copies, Indices.take(table, covariates));
  }

  /** The position among the units of each column's own. */
  int[] owners() {
    return IntStream.range(0, units.size())
        .flatMap(u -> Arrays.stream(units.get(u).columns()).map(j -> u))
        .toArray();
  }

  /** Both members of each pair on their own scale, so that neither can be told by it. */
  Pairs standardised() {
    UnaryOperator<float[][]> each =
        columns -> Stream.of(columns).map(Vectors::standardised).toArray(float[][]::new);
    return new Pairs(units, each.apply(originals), each.apply(copies), covariates);
  }

  /**
   * Each unit's statistic from a fit to one table: the first members of the pairs, the second, and
   * the covariates. Which member is first is random, so that a solver's order cannot favour the
   * originals.
   *
   * @param fit an importance for each column of that table
   * @param join how a unit's columns' importances are combined
   * @param contrast of the original's importance and the knockoff's
   */
  Map<String, Double> statistics(
      BiFunction<Design, int[], double[]> fit,
      DoubleBinaryOperator join,
      DoubleBinaryOperator contrast,
      Run run) {
    int[] owners = owners();
    int p = owners.length;
    IntUnaryOperator place =
        j -> Run.uniform(run.child("swap", 0).seed(), owners[j]) < 0.5 ? j : j + p;
    float[][] table = new float[2 * p + covariates.length][];
    for (int j = 0; j < p; j++) {
      table[place.applyAsInt(j)] = originals[j];
      table[2 * j + p - place.applyAsInt(j)] = copies[j];
    }
    System.arraycopy(covariates, 0, table, 2 * p, covariates.length);
    try (Design design = new Design(table)) {
      double[] importance = fit.apply(design, IntStream.range(2 * p, table.length).toArray());
      double[] own = new double[units.size()];
      double[] other = new double[units.size()];
      for (int j = 0; j < p; j++) {
        own[owners[j]] = join.applyAsDouble(own[owners[j]], importance[place.applyAsInt(j)]);
        other[owners[j]] =
            join.applyAsDouble(other[owners[j]], importance[2 * j + p - place.applyAsInt(j)]);
      }
      return IntStream.range(0, units.size())
          .boxed()
          .collect(
              Collectors.toMap(
                  u -> units.get(u).name(), u -> contrast.applyAsDouble(own[u], other[u])));
    }
  }

  /** The sum of a unit's importances, less its knockoff's. */
  Map<String, Double> differences(BiFunction<Design, int[], double[]> fit, Run run) {
    return standardised().statistics(fit, Double::sum, (own, other) -> own - other, run);
  }
}
