package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Randoms;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Model-X knockoffs X - S Omega (X - mu) + C Z with C C' = 2 S - S Omega S (Candes et al., 2018).
 * Only the columns that are asked for are drawn, from their exact joint law.
 */
@Internal
public record GaussianKnockoffs(float[][] regression, float[] offset, float[][] noise, long seed)
    implements GaussianSampler {
  private static final double BYTES_EACH = 28; // of an entry: three doubles on the way, and a float
  private static final long NORMAL_FLOATS = 8; // the bits, radius and angle that make one on a GPU
  private static final double RETREAT = 0.95; // of an S that proves just too large
  private static final double VANISHED = 1e-30; // an S this small means that no size would do

  /** Fits the sampler for some of the units. */
  public static GaussianKnockoffs of(
      GaussianLaw law, SMatrix separation, List<Unit> units, Run run) {
    int[] columns = Unit.columnsOf(units);
    int p = law.mean().length;
    run.requireMemory(
        BYTES_EACH * columns.length * (p + columns.length),
        Text.format("Sampling Gaussian knockoffs of %,d of %,d columns", columns.length, p),
        "the default method, loss, needs far less");
    double[][] pull = separation.times(units, law.rows(columns));
    // 2 S - S Omega S = S (2 I - Omega S).
    double[][] inner = Matrices.of(columns.length, columns.length, (j, k) -> -pull[k][columns[j]]);
    float[][] regression = new float[columns.length][];
    float[] offset = new float[columns.length];
    for (int j = 0; j < columns.length; j++) {
      inner[j][j] += 2;
      regression[j] = Vectors.scale(Vectors.floats(pull[j]), -1);
      offset[j] = (float) -Vectors.dot(regression[j], law.mean());
      regression[j][columns[j]] += 1;
    }
    try (Scope scope = new Scope()) {
      Optional<Cholesky> root = Cholesky.of(scope.of(separation.times(units, inner)), scope);
      if (root.isPresent()) {
        return new GaussianKnockoffs(
            regression, offset, Tensors.floats(root.get().lower()), run.seed());
      }
    }
    // S lay just outside the feasible set, whose edge was only estimated.
    Map<String, double[][]> smaller = new HashMap<>();
    separation
        .blocks()
        .forEach((name, block) -> smaller.put(name, Matrices.scaled(block, RETREAT)));
    if (!(separation.of(units.get(0))[0][0] > VANISHED)) {
      throw Cholesky.singular();
    }
    return of(law, new SMatrix(smaller), units, run);
  }

  @Override
  public GaussianKnockoffs reseeded(long other) {
    return new GaussianKnockoffs(regression, offset, noise, other);
  }

  @Override
  public long floatsPerRow() {
    return regression[0].length + floatsPerNormal() * noise.length;
  }

  static long floatsPerNormal() {
    return Backend.takesShortcuts() ? 2 : NORMAL_FLOATS;
  }

  /** So many standard normals for each row of a block. */
  static INDArray normals(long seed, int count, RowBlock block, Scope scope) {
    long[] ids = block.rows().ids();
    return Backend.takesShortcuts()
        ? Randoms.normals(seed, count, ids, scope)
        : Randoms.normals(seed, count, scope.whole(ids), scope);
  }

  @Override
  public INDArray draw(RowBlock block) {
    try (Scope step = new Scope()) {
      INDArray normals = normals(seed, noise.length, block, step);
      return apply(block.columns(Indices.range(block.rows().width())), normals, block.scope());
    }
  }

  /** The knockoffs of a table whose columns are the tensor's rows, from noise of the same kind. */
  INDArray apply(INDArray table, INDArray normals, Scope scope) {
    try (Scope step = new Scope()) {
      INDArray result = scope.times(upload(regression, step), table);
      return Broadcasts.ADD.eachColumn(
          Tensors.gemm(1, upload(noise, step), false, normals, false, 1, result),
          step.column(offset));
    }
  }

  private static INDArray upload(float[][] matrix, Scope scope) {
    return scope.filled(
        matrix.length,
        matrix[0].length,
        (row, i) -> System.arraycopy(matrix[i], 0, row, 0, row.length));
  }
}
