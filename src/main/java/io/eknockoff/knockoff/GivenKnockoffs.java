package io.eknockoff.knockoff;

import io.eknockoff.data.Features;
import io.eknockoff.importance.Replacer;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Matrices;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Knockoffs that were made beforehand.
 *
 * @param values the standardised knockoff of each column to be replaced, on all rows of the table
 */
@Internal
public record GivenKnockoffs(float[][] values) implements Replacer {
  /** Checks a matrix with a row for each row of the table, and puts it on the table's scale. */
  public static ColumnStore standardise(double[][] knockoffs, Features features) {
    List<Column> columns = features.columns();
    if (knockoffs.length != features.rows()
        || Arrays.stream(knockoffs).anyMatch(row -> row.length != columns.size())) {
      throw new InputException(
          "The knockoffs must have the features' shape, %d rows by %d columns.",
          features.rows(), columns.size());
    }
    float[][] values = new float[columns.size()][];
    for (int j = 0; j < values.length; j++) {
      double[] column = Matrices.column(knockoffs, j);
      if (!Arrays.stream(column).allMatch(Double::isFinite)) {
        throw new InputException(
            "The knockoff of '%s' holds a value that is not a finite number.",
            columns.get(j).name());
      }
      values[j] = columns.get(j).standardise(column);
    }
    return new DenseColumns(values);
  }

  @Override
  public INDArray draw(RowBlock block) {
    int[] positions = block.rows().positions();
    return block.scope().of(Matrices.map(values, column -> Indices.take(column, positions)));
  }
}
