package io.eknockoff.tensor;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A blocked Cholesky factorisation A = L L' on matrix products, which both backends have. ND4J's
 * own inverses and triangular solves are very slow, wrong, or missing on one backend.
 */
@Internal
public record Cholesky(INDArray lower, List<INDArray> inverseBlocks) {
  static final int BLOCK = 96; // Java factors so many in the time of one tensor call
  private static final double SINGULAR = 1e-13; // a relative pivot that is only rounding

  /** Factors a symmetric double matrix, which is left as it is; empty unless positive definite. */
  public static Optional<Cholesky> of(INDArray matrix, Scope scope) {
    long size = matrix.size(0);
    INDArray lower = scope.zeros(DataType.DOUBLE, size, size);
    List<INDArray> inverseBlocks = new ArrayList<>();
    for (long from = 0; from < size; from += BLOCK) {
      Run.checkInterrupt();
      long to = Math.min(size, from + BLOCK);
      try (Scope step = new Scope()) {
        INDArray panel = step.copy(Tensors.block(matrix, from, size, from, to));
        double[][] before = Tensors.doubles(Tensors.rows(panel, 0, to - from));
        if (from > 0) {
          INDArray below = Tensors.block(lower, from, size, 0, from);
          Tensors.gemm(-1, below, false, Tensors.block(lower, from, to, 0, from), true, 1, panel);
        }
        double[][] factor =
            Matrices.cholesky(Tensors.doubles(Tensors.rows(panel, 0, to - from)), 0);
        for (int i = 0; i < factor.length; i++) {
          if (!(factor[i][i] * factor[i][i] > SINGULAR * Math.abs(before[i][i]))) {
            return Optional.empty();
          }
        }
        INDArray inverse = scope.of(Matrices.invertLower(factor));
        inverseBlocks.add(inverse);
        Tensors.gemm(1, panel, false, inverse, true, 0, Tensors.block(lower, from, size, from, to));
      }
    }
    return Optional.of(new Cholesky(lower, inverseBlocks));
  }

  /** The inverse of a covariance or precision matrix. */
  public static double[][] invert(double[][] matrix) {
    try (Scope scope = new Scope()) {
      return Tensors.doubles(
          of(scope.of(matrix), scope).orElseThrow(Cholesky::singular).inverse(scope));
    }
  }

  /** The refusal of a covariance that cannot be inverted. */
  public static InputException singular() {
    return new InputException(
        "The covariance is too close to singular for knockoffs; group or drop collinear columns.");
  }

  /** The solution of L X = B, as a new matrix. */
  public INDArray forward(INDArray right, Scope scope) {
    return substitute(scope.copy(right), false);
  }

  /** The solution of A X = B, as a new matrix. */
  public INDArray solve(INDArray right, Scope scope) {
    return substitute(forward(right, scope), true);
  }

  /** Overwrites B with the solution of L X = B, or going upward of L' X = B. */
  private INDArray substitute(INDArray x, boolean upward) {
    long size = lower.size(0);
    for (int done = 0; done < inverseBlocks.size(); done++) {
      Run.checkInterrupt();
      int block = upward ? inverseBlocks.size() - 1 - done : done;
      long from = (long) block * BLOCK;
      long to = Math.min(size, from + BLOCK);
      try (Scope step = new Scope()) {
        INDArray rest = step.copy(Tensors.rows(x, from, to));
        if (done > 0) {
          INDArray beside =
              upward
                  ? Tensors.block(lower, to, size, from, to)
                  : Tensors.block(lower, from, to, 0, from);
          INDArray known = upward ? Tensors.rows(x, to, size) : Tensors.rows(x, 0, from);
          Tensors.gemm(-1, beside, upward, known, false, 1, rest);
        }
        Tensors.gemm(
            1, inverseBlocks.get(block), upward, rest, false, 0, Tensors.rows(x, from, to));
      }
    }
    return x;
  }

  /** The inverse of L. */
  public INDArray inverseLower(Scope scope) {
    INDArray result = scope.zeros(DataType.DOUBLE, lower.size(0), lower.size(0));
    long from = 0;
    for (INDArray inverse : inverseBlocks) {
      Run.checkInterrupt();
      long to = from + inverse.size(0);
      Tensors.block(result, from, to, from, to).assign(inverse);
      if (from > 0) {
        try (Scope step = new Scope()) {
          INDArray product =
              step.times(
                  Tensors.block(lower, from, to, 0, from), Tensors.block(result, 0, from, 0, from));
          Tensors.gemm(
              -1, inverse, false, product, false, 0, Tensors.block(result, from, to, 0, from));
        }
      }
      from = to;
    }
    return result;
  }

  /** The inverse of A. */
  public INDArray inverse(Scope scope) {
    try (Scope step = new Scope()) {
      INDArray root = inverseLower(step);
      return scope.cross(root, root);
    }
  }
}
