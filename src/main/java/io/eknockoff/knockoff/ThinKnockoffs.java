package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * {@link GaussianKnockoffs} for a law with a thin factor, Omega = a I - V V', with no p x p matrix.
 * The noise's covariance is then (2 S - a S S) + (S V)(S V)', whose first part is block-diagonal.
 * So for centred features X and standard normal Y and Z, the knockoffs are
 *
 * <p>X + S (V (V' X + Y) - a X) + (2 S - a S S)^(1/2) Z.
 *
 * <p>That root needs S below 2 / a. Nearly every feasible block is, and the others are shrunk to
 * it.
 *
 * @param columns those that are drawn
 * @param factor V, with a row for every column of the table
 * @param identity a
 */
record ThinKnockoffs(
    int[] columns,
    float[] mean,
    float[][] factor,
    double identity,
    Blocks separation,
    Blocks root,
    long seed)
    implements GaussianSampler {
  private static final double INSIDE = 0.99; // of 2 / a, so that the root is well defined
  private static final double RETREAT = 0.95; // of a block that is still too large

  /**
   * A block-diagonal matrix.
   *
   * @param singles the diagonal, with zeros in the larger blocks
   * @param starts of those
   */
  record Blocks(float[] singles, int[] starts, float[][][] larger) implements Serializable {
    static Blocks of(List<double[][]> blocks, int[] starts) {
      float[] singles = new float[starts[blocks.size()]];
      int[] wide = Indices.where(blocks.size(), u -> blocks.get(u).length > 1);
      for (int u : Indices.minus(Indices.range(blocks.size()), wide)) {
        singles[starts[u]] = (float) blocks.get(u)[0][0];
      }
      return new Blocks(
          singles,
          Indices.take(starts, wide),
          Indices.take(blocks, wide).stream().map(Matrices::floats).toArray(float[][][]::new));
    }

    /** Adds its product with a matrix, which is then spoilt, to another. */
    void addTimes(INDArray matrix, INDArray sum) {
      try (Scope scope = new Scope()) {
        for (int b = 0; b < starts.length; b++) {
          int to = starts[b] + larger[b].length;
          Tensors.gemm(
              1,
              scope.of(larger[b]),
              false,
              Tensors.rows(matrix, starts[b], to),
              false,
              1,
              Tensors.rows(sum, starts[b], to));
        }
        sum.addi(Broadcasts.MULTIPLY.eachColumn(matrix, scope.column(singles)));
      }
    }
  }

  /** Fits the sampler for some of the units. */
  static ThinKnockoffs of(GaussianLaw law, SMatrix separation, List<Unit> units, Run run) {
    double a = law.identity();
    List<double[][]> blocks = new ArrayList<>();
    List<double[][]> roots = new ArrayList<>();
    for (Unit unit : units) {
      double[][] block = below(separation.of(unit), INSIDE * 2 / a);
      double[][] square = Matrices.times(block, block);
      blocks.add(block);
      roots.add(
          Matrices.cholesky(
              Matrices.of(block.length, block.length, (j, k) -> 2 * block[j][k] - a * square[j][k]),
              0));
    }
    float[][] factor = Tensors.floats(law.factor());
    for (float[] row : factor) {
      Vectors.scale(row, (float) Math.sqrt(-law.weight()));
    }
    int[] starts = Unit.starts(units);
    return new ThinKnockoffs(
        Unit.columnsOf(units),
        law.mean(),
        factor,
        a,
        Blocks.of(blocks, starts),
        Blocks.of(roots, starts),
        run.seed());
  }

  /** A block, shrunk until no eigenvalue passes a bound. */
  private static double[][] below(double[][] block, double bound) {
    double[][] room =
        Matrices.cholesky(
            Matrices.of(block.length, block.length, (j, k) -> (j == k ? bound : 0) - block[j][k]),
            0);
    return IntStream.range(0, room.length).allMatch(j -> room[j][j] > 0)
        ? block
        : below(Matrices.scaled(block, RETREAT), bound);
  }

  /** The same sampler with other random numbers. */
  @Override
  public ThinKnockoffs reseeded(long other) {
    return new ThinKnockoffs(columns, mean, factor, identity, separation, root, other);
  }

  @Override
  public long floatsPerRow() {
    return 2L * mean.length
        + GaussianKnockoffs.floatsPerNormal() * (columns.length + factor[0].length);
  }

  @Override
  public INDArray draw(RowBlock block) {
    try (Scope step = new Scope()) {
      int rank = factor[0].length;
      INDArray normals = GaussianKnockoffs.normals(seed, rank + columns.length, block, step);
      INDArray table = block.columns(Indices.range(mean.length));
      INDArray result = block.scope().pull(table, columns);
      INDArray centred = Broadcasts.SUBTRACT.eachColumn(step.copy(table), step.column(mean));
      INDArray thin = step.of(factor);
      INDArray inner =
          Tensors.gemm(1, thin, true, centred, false, 1, step.copy(Tensors.rows(normals, 0, rank)));
      Tensors.gemm(1, thin, false, inner, false, -identity, centred);
      separation.addTimes(step.pull(centred, columns), result);
      root.addTimes(Tensors.rows(normals, rank, rank + columns.length), result);
      return result;
    }
  }
}
