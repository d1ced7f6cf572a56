package io.eknockoff.knockoff;

import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.Replacer;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import java.util.Arrays;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The caller's own knockoff matrix.
 *
 * @param values the standardised knockoff of each column to be replaced, on all rows of the table
 */
@Internal
public record GivenKnockoffs(float[][] values) implements Replacer {
  /** Checks a matrix with a row for each row of the table, and puts it on the table's scale. */
  public static float[][] standardise(double[][] knockoffs, Features features) {
    int p = features.columns().size();
    if (knockoffs.length != features.rows()
        || Arrays.stream(knockoffs).anyMatch(row -> row.length != p)) {
      throw new InputException(
          "The knockoffs must have the features' shape, %d rows by %d columns.",
          features.rows(), p);
    }
    float[][] columns = new float[p][];
    Arrays.setAll(
        columns,
        j -> {
          double[] column = Arrays.stream(knockoffs).mapToDouble(row -> row[j]).toArray();
          if (!Arrays.stream(column).allMatch(Double::isFinite)) {
            throw new InputException(
                "The knockoff of '%s' holds a value that is not a finite number.",
                features.columns().get(j).name());
          }
          return features.columns().get(j).standardise(column);
        });
    return columns;
  }

  @Override
  public INDArray draw(Rows rows, Scope scope) {
    return scope.of(
        Arrays.stream(values)
            .map(column -> Indices.take(column, rows.positions()))
            .toArray(float[][]::new));
  }
}
