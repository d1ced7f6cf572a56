package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.KernelChecks;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Fixed-X knockoffs (Barber and Candes, 2015): model-X ones for the sample's own Gram matrix, with
 * noise that is exactly white and orthogonal to the features. Then both Gram identities and the
 * column sums hold exactly.
 */
@Internal
public final class FixedKnockoffs {
  private final float[][] table;
  private final int realRows;
  private final GaussianKnockoffs sampler;
  private final int width;

  /** The columns must be centred and independent. Rows of zeros are added if there are too few. */
  public FixedKnockoffs(float[][] columns, List<Unit> units, Construction construction, Run run) {
    realRows = columns[0].length;
    width = Unit.columnsOf(units).length;
    int needed = columns.length + width + 1;
    int rows = realRows >= needed ? realRows : needed + 1;
    table =
        Stream.of(columns)
            .map(
                column ->
                    Vectors.scale(
                        Arrays.copyOf(column, rows), (float) Math.sqrt((double) rows / realRows)))
            .toArray(float[][]::new);
    try (Scope scope = new Scope()) {
      GaussianLaw law = GaussianLaw.ofSample(table, scope, run);
      sampler = GaussianKnockoffs.of(law, Separation.of(law, units, construction, run), units, run);
    }
  }

  /** The columns, with any added rows. */
  public float[][] table() {
    return table;
  }

  /** A knockoff of each of the units' columns. */
  public float[][] draw(Run run) {
    int rows = table[0].length;
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(rows)));
    if (rows > realRows) {
      vectors.add(Arrays.copyOf(Vectors.ones(realRows), rows));
    }
    vectors.addAll(Arrays.asList(table));
    int known = vectors.size();
    vectors.addAll(
        Arrays.asList(KernelChecks.floats(KernelChecks.normals(width, rows, run.seed()))));
    try (Scope scope = new Scope()) {
      // Gram-Schmidt, as the inverse of a Cholesky factor.
      INDArray all = scope.copy(scope.of(vectors.toArray(float[][]::new)), DataType.DOUBLE);
      INDArray white =
          Cholesky.of(scope.inner(all, all).divi(rows), scope).orElseThrow().forward(all, scope);
      return Tensors.floats(
          sampler.apply(
              scope.of(table),
              scope.copy(
                  Tensors.rows(white, known, known + (long) width).transpose(), DataType.FLOAT),
              scope));
    }
  }
}
