package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Lanczos;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The block-diagonal matrix S = Cov(X) - Cov(X, knockoff): how far each unit's knockoff lies from
 * it.
 *
 * @param blocks each tested unit's block, by name
 */
@Internal
public record Separation(Map<String, double[][]> blocks) {
  private static final int STEPS = 40;

  /**
   * The same multiple of every unit's covariance given the other columns, as large as a joint law
   * allows. Unlike one s for all, a few collinear columns then cost the others little.
   */
  public static Separation conditional(GaussianLaw law, List<Unit> units) {
    List<double[][]> conditional = law.blocks(units).stream().map(Dense::invert).toList();
    List<double[][]> roots = conditional.stream().map(block -> Dense.cholesky(block, 0)).toList();
    List<double[][]> transposed = roots.stream().map(Dense::transpose).toList();
    double largest =
        Lanczos.largest(
            v -> times(transposed, units, law.times(times(roots, units, v))),
            law.mean().length,
            STEPS);
    Map<String, double[][]> blocks = new HashMap<>();
    for (int u = 0; u < units.size(); u++) {
      double[][] block = conditional.get(u);
      // Beyond the unit variance a knockoff would be a mirror image, which is no more unlike its
      // original.
      double widest =
          IntStream.range(0, block.length).mapToDouble(j -> block[j][j]).max().orElseThrow();
      blocks.put(
          units.get(u).name(), Dense.scaled(block, Math.min(0.99 * 2 / largest, 1 / widest)));
    }
    return new Separation(blocks);
  }

  private static double[] times(List<double[][]> blocks, List<Unit> units, double[] vector) {
    double[] product = new double[vector.length];
    for (int u = 0; u < units.size(); u++) {
      int[] columns = units.get(u).columns();
      for (int a = 0; a < columns.length; a++) {
        for (int b = 0; b < columns.length; b++) {
          product[columns[a]] += blocks.get(u)[a][b] * vector[columns[b]];
        }
      }
    }
    return product;
  }

  double[][] of(Unit unit) {
    return Objects.requireNonNull(blocks.get(unit.name()));
  }

  /** S times a matrix that has a row for each column of the units. */
  double[][] times(List<Unit> units, double[][] rows) {
    List<double[]> product = new ArrayList<>();
    for (Unit unit : units) {
      product.addAll(
          Arrays.asList(
              Dense.times(
                  of(unit),
                  Arrays.copyOfRange(
                      rows, product.size(), product.size() + unit.columns().length))));
    }
    return product.toArray(double[][]::new);
  }
}
