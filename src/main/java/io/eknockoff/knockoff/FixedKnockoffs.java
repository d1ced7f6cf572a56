package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Fixed-X knockoffs (Barber and Candes, 2015): model-X ones for the sample's own Gram matrix, with
 * noise that is exactly white and orthogonal to the features. Then both Gram identities and the
 * column sums hold exactly.
 */
@Internal
public final class FixedKnockoffs {
  private final ColumnStore table;
  private final int realRows;
  private final GaussianKnockoffs sampler;
  private final int width;

  /**
   * The columns must be centred. Rows of zeros are added if there are too few.
   *
   * @param dependent the refusal if the columns are not linearly independent
   */
  public FixedKnockoffs(
      ColumnStore x,
      List<Unit> units,
      Construction construction,
      Supplier<InputException> dependent,
      Run run) {
    realRows = x.rows();
    width = Unit.columnsOf(units).length;
    int needed = x.width() + width + 1;
    int rows = realRows >= needed ? realRows : needed + 1;
    float stretch = (float) Math.sqrt((double) rows / realRows);
    table =
        new DenseColumns(
            Matrices.map(x.columns(), own -> Vectors.scale(Arrays.copyOf(own, rows), stretch)));
    try (Scope scope = new Scope()) {
      GaussianLaw law = GaussianLaw.ofSample(table, scope, run).orElseThrow(dependent);
      sampler = GaussianKnockoffs.of(law, SMatrix.of(law, units, construction, run), units, run);
    }
  }

  /** The columns, with any added rows. */
  public ColumnStore table() {
    return table;
  }

  /** A knockoff of each of the units' columns. */
  public float[][] draw(Run run) {
    int rows = table.rows();
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(rows)));
    if (rows > realRows) {
      vectors.add(Arrays.copyOf(Vectors.ones(realRows), rows));
    }
    Collections.addAll(vectors, table.columns());
    int known = vectors.size();
    Collections.addAll(vectors, Matrices.floats(Matrices.normals(width, rows, run.seed())));
    try (Scope scope = new Scope()) {
      // Gram-Schmidt, as the inverse of a Cholesky factor.
      INDArray all = scope.copy(scope.of(vectors.toArray(float[][]::new)), DataType.DOUBLE);
      INDArray white =
          Cholesky.of(scope.inner(all, all).divi(rows), scope).orElseThrow().forward(all, scope);
      INDArray noise = Tensors.rows(white, known, known + (long) width);
      INDArray x = table.block(0, table.width(), scope);
      return Tensors.floats(sampler.apply(x, scope.copy(noise, DataType.FLOAT), scope));
    }
  }
}
