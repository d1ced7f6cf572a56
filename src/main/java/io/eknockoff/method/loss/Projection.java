package io.eknockoff.method.loss;

import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Span;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Residuals on sets of columns that differ little from one base set. The base is made orthonormal
 * once; leaving columns out then costs a small correction, and adding vectors a small regression.
 */
final class Projection {
  private static final double DEPENDENT = 1e-4; // a smaller share outside the rest is rounding
  private static final double INSIDE = 1e-6; // the same before a vector is rescaled
  private static final int FEW = 16; // controls, which are too few to pile up a float's rounding

  /** Residuals, how many dimensions were removed from them, and each row's share of those. */
  record Residuals(List<float[]> vectors, int rank, float[] leverage) {}

  private final ColumnStore table;
  private final UnaryOperator<float[]> weigh;
  private final int[] base;
  private final double[][] duals;
  private final Span basis;
  private final float[] leverage;

  /**
   * Every vector is weighed first, which makes the least squares generalised. A constant is always
   * removed.
   */
  Projection(ColumnStore table, int[] columns, UnaryOperator<float[]> weigh, Scope scope) {
    this.table = table;
    this.weigh = weigh;
    List<float[]> vectors =
        Stream.of(ArrayUtils.addFirst(table.columns(columns), Vectors.ones(table.rows())))
            .map(weigh)
            .toList();
    double[][] factor = Matrices.cholesky(Gram.precise(vectors), DEPENDENT);
    int[] kept = Indices.where(factor.length, a -> factor[a][a] > 0);
    base = Arrays.stream(kept).skip(1).map(a -> columns[a - 1]).toArray();
    double[][] inverse = Matrices.invertLower(Matrices.take(factor, kept));
    duals = Matrices.transpose(inverse);
    float[] squares = new float[table.rows()];
    float[][] independent = Matrices.stack(kept.length, a -> vectors.get(kept[a]));
    basis = new Span(inverse, independent, direction -> addSquares(1, direction, squares), scope);
    leverage = squares;
  }

  /** The same columns, with every weighed vector changed once more. */
  Projection after(UnaryOperator<float[]> whiten, Scope scope) {
    return new Projection(table, base, vector -> whiten.apply(weigh.apply(vector)), scope);
  }

  /** What is left of each target, weighted, beside the columns and the further controls. */
  Residuals residuals(int[] columns, List<float[]> controls, List<float[]> targets) {
    List<float[]> all = new ArrayList<>(controls);
    Collections.addAll(all, table.columns(Indices.minus(columns, base)));
    int added = all.size();
    all.addAll(targets);
    float[][] weighted = all.stream().map(weigh).toArray(float[][]::new);
    List<float[]> freed = freed(columns);
    // The rows after the vectors' receive the freed directions, for the leverages.
    float[][] rest =
        basis.less(
            weighted,
            freed.size(),
            coordinates -> {
              Stream.of(coordinates).forEach(row -> orthogonalise(row, freed));
              return ArrayUtils.addAll(coordinates, freed.toArray(float[][]::new));
            });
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
    // Nearly dependent controls magnify rounding, and would leave the same error in every target.
    double[][] gram = count > FEW ? Gram.precise(outside) : Gram.of(outside);
    double[][] factor = Matrices.cholesky(gram, DEPENDENT);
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

  /** Orthonormal directions, in the basis, that only the omitted base columns reach. */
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
