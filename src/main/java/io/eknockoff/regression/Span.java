package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Residuals on sets of columns that differ little from one base set. The base is made orthonormal
 * once; leaving columns out then costs a small correction, and adding vectors a small regression.
 */
@Internal
public final class Span {
  private static final double DEPENDENT = 1e-4;
  private static final double INSIDE = 1e-6;

  /** Residuals, how many dimensions were removed from them, and each row's share of those. */
  public record Residuals(List<float[]> vectors, int rank, float[] leverage) {}

  private final float[][] table;
  private final float[] roots;
  private final int[] base;
  private final double[][] duals;
  private final INDArray basis;
  private final float[] leverage;

  /**
   * Every vector is multiplied by {@code roots}, which makes the least squares weighted. A constant
   * is always removed.
   */
  public Span(float[][] table, int[] columns, float[] roots, Scope scope) {
    this.table = table;
    this.roots = roots;
    List<float[]> vectors = new ArrayList<>(List.of(roots));
    for (int j : columns) {
      vectors.add(Vectors.times(table[j], roots));
    }
    double[][] factor = Dense.cholesky(Grams.of(vectors, DataType.DOUBLE), DEPENDENT);
    int[] kept = Indices.where(factor.length, a -> factor[a][a] > 0);
    base = Arrays.stream(kept).skip(1).map(a -> columns[a - 1]).toArray();
    double[][] inverse = Dense.invertLower(Dense.take(factor, kept));
    duals = Dense.transpose(inverse);
    try (Scope step = new Scope()) {
      basis =
          scope.times(
              step.copy(step.of(inverse), DataType.FLOAT),
              step.of(Arrays.stream(kept).mapToObj(vectors::get).toArray(float[][]::new)));
    }
    leverage = new float[roots.length];
    for (float[] direction : Tensors.floats(basis)) {
      addSquares(1, direction, leverage);
    }
  }

  /** What is left of each target, weighted, beside the columns and the further controls. */
  public Residuals residuals(int[] columns, List<float[]> controls, List<float[]> targets) {
    List<float[]> all = new ArrayList<>(controls);
    for (int j : Indices.minus(columns, base)) {
      all.add(table[j]);
    }
    int added = all.size();
    all.addAll(targets);
    float[][] weighted =
        all.stream().map(vector -> Vectors.times(vector, roots)).toArray(float[][]::new);
    List<float[]> freed = freed(columns);
    float[][] rest;
    try (Scope scope = new Scope()) {
      // The rows after the vectors' receive the freed directions, for the leverages.
      INDArray vectors =
          scope.of(
              Stream.concat(
                      Stream.of(weighted), freed.stream().map(direction -> new float[roots.length]))
                  .toArray(float[][]::new));
      float[][] coordinates =
          Tensors.floats(scope.inner(Tensors.rows(vectors, 0, weighted.length), basis));
      for (float[] row : coordinates) {
        orthogonalise(row, freed);
      }
      rest =
          Tensors.floats(
              Tensors.gemm(
                  -1,
                  scope.of(
                      Stream.concat(Stream.of(coordinates), freed.stream())
                          .toArray(float[][]::new)),
                  false,
                  basis,
                  false,
                  1,
                  vectors));
    }
    float[] shares = leverage.clone();
    for (int a = weighted.length; a < rest.length; a++) {
      addSquares(-1, rest[a], shares);
    }
    List<float[]> outside = new ArrayList<>();
    for (int a = 0; a < weighted.length; a++) {
      if (a >= added
          || Vectors.dot(rest[a], rest[a]) > INSIDE * Vectors.dot(weighted[a], weighted[a])) {
        outside.add(rest[a]);
      }
    }
    int count = outside.size() - targets.size();
    double[][] factor = Dense.cholesky(Grams.of(outside), DEPENDENT);
    int[] kept = Indices.where(count, a -> factor[a][a] > 0);
    for (int a = 0; a < outside.size(); a++) {
      float[] vector = outside.get(a);
      for (int b = 0; b < Math.min(a, count); b++) {
        Vectors.axpy((float) -factor[a][b], outside.get(b), vector);
      }
      if (a < count && factor[a][a] > 0) {
        addSquares(1, Vectors.scale(vector, (float) (1 / factor[a][a])), shares);
      }
    }
    return new Residuals(
        outside.subList(count, outside.size()),
        1 + base.length - freed.size() + kept.length,
        shares);
  }

  private static void addSquares(float sign, float[] x, float[] sums) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += sign * x[i] * x[i];
    }
  }

  /**
   * In the basis's coordinates, orthonormal directions that only the base columns left out reach.
   */
  private List<float[]> freed(int[] columns) {
    BitSet wanted = new BitSet();
    Arrays.stream(columns).forEach(wanted::set);
    List<float[]> freed = new ArrayList<>();
    for (int a = 0; a < base.length; a++) {
      if (!wanted.get(base[a])) {
        float[] direction = Vectors.floats(duals[a + 1]);
        orthogonalise(direction, freed);
        orthogonalise(direction, freed);
        freed.add(
            Vectors.scale(direction, (float) (1 / Math.sqrt(Vectors.dot(direction, direction)))));
      }
    }
    return freed;
  }

  private static void orthogonalise(float[] vector, List<float[]> directions) {
    for (float[] direction : directions) {
      Vectors.axpy((float) -Vectors.dot(vector, direction), direction, vector);
    }
  }
}
