package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Cholesky;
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
 * it. Columns outside the units are their own knockoffs.
 *
 * @param blocks each unit's block, by name
 */
@Internal
public record Separation(Map<String, double[][]> blocks) {
  private static final int STEPS = 24;
  private static final int WHOLE = 600;
  private static final int PART = 250;
  private static final double INSIDE = 0.99;

  /**
   * Chooses S. Beyond 600 columns the optimising constructions work on runs of 250, each given all
   * other columns. The result is then scaled to lie just inside the feasible set.
   */
  public static Separation of(
      GaussianLaw law, List<Unit> units, Construction construction, Run run) {
    boolean optimised =
        construction != Construction.CONDITIONAL && construction != Construction.EQUICORRELATED;
    List<double[][]> shapes =
        optimised
            ? optimise(law, units, construction, run)
            : construction == Construction.CONDITIONAL
                ? law.blocks(units).stream().map(Dense::invert).toList()
                : law.covariances(units);
    List<double[][]> roots = shapes.stream().map(block -> Dense.cholesky(block, 0)).toList();
    List<double[][]> transposed = roots.stream().map(Dense::transpose).toList();
    double feasible =
        INSIDE
            * 2
            / Lanczos.largest(
                v -> times(transposed, units, law.times(times(roots, units, v))),
                law.mean().length,
                STEPS);
    // At the very edge a knockoff is nearly a function of the others, which an optimum avoids by
    // design.
    double share =
        !optimised
            ? feasible
            : Math.min(
                1,
                construction == Construction.SDP || Unit.columnsOf(units).length <= WHOLE
                    ? feasible
                    : 0.8 * feasible);
    Map<String, double[][]> blocks = new HashMap<>();
    for (int u = 0; u < units.size(); u++) {
      double[][] block = shapes.get(u);
      // Beyond the unit variance a knockoff would be a mirror image, which is no more unlike its
      // original.
      double widest =
          IntStream.range(0, block.length).mapToDouble(j -> block[j][j]).max().orElseThrow();
      blocks.put(
          units.get(u).name(),
          Dense.scaled(block, optimised ? share : Math.min(share, 1 / widest)));
    }
    return new Separation(blocks);
  }

  private static List<double[][]> optimise(
      GaussianLaw law, List<Unit> units, Construction construction, Run run) {
    int most = Unit.columnsOf(units).length <= WHOLE ? WHOLE : PART;
    List<List<Unit>> parts = new ArrayList<>();
    int width = most;
    for (Unit unit : units) {
      if (width + unit.columns().length > most) {
        parts.add(new ArrayList<>());
        width = 0;
      }
      parts.get(parts.size() - 1).add(unit);
      width += unit.columns().length;
    }
    return run
        .map(
            "Knockoff model",
            parts.size(),
            p -> optimise(law, parts.get(p), construction, parts.size() == 1 ? 1e-4 : 1e-2))
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  /**
   * Solves with each unit whitened, so that S does not depend on how a group's columns are mixed.
   */
  private static List<double[][]> optimise(
      GaussianLaw law, List<Unit> units, Construction construction, double tolerance) {
    double[][] covariance = Cholesky.invert(law.among(Unit.columnsOf(units)));
    int[] starts = new int[units.size() + 1];
    Map<String, double[][]> whiteners = new HashMap<>();
    List<double[][]> roots = new ArrayList<>();
    for (int u = 0; u < units.size(); u++) {
      starts[u + 1] = starts[u] + units.get(u).columns().length;
      roots.add(
          Dense.cholesky(
              Dense.take(covariance, IntStream.range(starts[u], starts[u + 1]).toArray()), 0));
      whiteners.put(units.get(u).name(), Dense.invertLower(roots.get(u)));
    }
    Separation whiten = new Separation(whiteners);
    List<double[][]> solved =
        SeparationSolver.solve(
            whiten.times(units, Dense.transpose(whiten.times(units, covariance))),
            starts,
            construction,
            tolerance);
    return IntStream.range(0, units.size())
        .mapToObj(
            u ->
                Dense.times(
                    Dense.times(roots.get(u), solved.get(u)), Dense.transpose(roots.get(u))))
        .toList();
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
