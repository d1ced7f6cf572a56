package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Lanczos;
import io.eknockoff.tensor.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The block-diagonal matrix S = Cov(X) - Cov(X, knockoff): how far each unit's knockoff lies from
 * it. Columns outside the units are their own knockoffs.
 *
 * @param blocks each unit's block, by name
 */
@Internal
public record SMatrix(Map<String, double[][]> blocks) {
  private static final int STEPS = 24; // of Lanczos's method, for an eigenvalue within about 1%
  private static final double INSIDE = 0.99; // of the feasible edge, to allow for that
  private static final int WHOLE = 600; // columns that are optimised at once, in about a second
  private static final int PART = 250; // columns in each run of a wider table
  private static final double PARTS_INSIDE = 0.8; // at the edge, knockoffs become collinear
  private static final double ROUGH = 1e-2; // for runs, which are rescaled anyway; its square else

  /**
   * Chooses S. Beyond 600 columns the optimising constructions work on runs of 250, each given all
   * other columns. The result is then scaled to lie just inside the feasible set.
   */
  public static SMatrix of(GaussianLaw law, List<Unit> units, Construction construction, Run run) {
    boolean optimised =
        construction != Construction.CONDITIONAL && construction != Construction.EQUICORRELATED;
    List<double[][]> shapes =
        optimised
            ? optimise(law, units, construction, run)
            : construction == Construction.CONDITIONAL
                ? law.blocks(units).stream().map(Matrices::invert).toList()
                : law.covariances(units);
    List<double[][]> roots = shapes.stream().map(block -> Matrices.cholesky(block, 0)).toList();
    List<double[][]> transposed = roots.stream().map(Matrices::transpose).toList();
    UnaryOperator<double[]> whitened =
        v -> times(transposed, units, law.times(times(roots, units, v)));
    double feasible = INSIDE * 2 / Lanczos.largest(whitened, law.mean().length, STEPS);
    boolean inParts = construction != Construction.SDP && Unit.columnsOf(units).length > WHOLE;
    double share = optimised ? Math.min(1, inParts ? PARTS_INSIDE * feasible : feasible) : feasible;
    Map<String, double[][]> blocks = new HashMap<>();
    for (int u = 0; u < units.size(); u++) {
      double[][] block = shapes.get(u);
      // Beyond the unit variance a knockoff is a mirror image, and no more unlike its original.
      double widest =
          IntStream.range(0, block.length).mapToDouble(j -> block[j][j]).max().orElseThrow();
      blocks.put(
          units.get(u).name(),
          Matrices.scaled(block, optimised ? share : Math.min(share, 1 / widest)));
    }
    return new SMatrix(blocks);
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
    double tolerance = parts.size() == 1 ? ROUGH * ROUGH : ROUGH;
    IntFunction<List<double[][]>> solve = p -> optimise(law, parts.get(p), construction, tolerance);
    return run.map("Knockoff model", parts.size(), solve).stream().flatMap(List::stream).toList();
  }

  /** Whitens each unit first, so that S does not depend on how a group's columns are mixed. */
  private static List<double[][]> optimise(
      GaussianLaw law, List<Unit> units, Construction construction, double tolerance) {
    double[][] covariance = Cholesky.invert(law.among(Unit.columnsOf(units)));
    int[] starts = Unit.starts(units);
    Map<String, double[][]> whiteners = new HashMap<>();
    List<double[][]> roots = new ArrayList<>();
    for (int u = 0; u < units.size(); u++) {
      int[] own = IntStream.range(starts[u], starts[u + 1]).toArray();
      roots.add(Matrices.cholesky(Matrices.take(covariance, own), 0));
      whiteners.put(units.get(u).name(), Matrices.invertLower(roots.get(u)));
    }
    SMatrix whiten = new SMatrix(whiteners);
    double[][] correlation =
        whiten.times(units, Matrices.transpose(whiten.times(units, covariance)));
    Iterator<double[][]> solved =
        SMatrixSolver.solve(correlation, starts, construction, tolerance).iterator();
    return roots.stream()
        .map(root -> Matrices.times(Matrices.times(root, solved.next()), Matrices.transpose(root)))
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
      int to = product.size() + unit.columns().length;
      Collections.addAll(
          product, Matrices.times(of(unit), Arrays.copyOfRange(rows, product.size(), to)));
    }
    return product.toArray(double[][]::new);
  }
}
