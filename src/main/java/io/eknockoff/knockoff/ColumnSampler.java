package io.eknockoff.knockoff;

import io.eknockoff.data.Column;
import io.eknockoff.regression.ColumnModel;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/** Draws one column given the others, in values of the column's own kind. */
@Internal
public interface ColumnSampler extends Serializable {
  /** For these rows, the function from one uniform number a row to the column's quantiles. */
  UnaryOperator<float[]> given(IntFunction<float[]> columns, int rows);

  /**
   * What to ask for a unit's columns: models given the columns outside it and, if chained, its
   * earlier variables.
   */
  static List<Neighbours.Request> requests(List<Column> columns, int[] unit, boolean chained) {
    return Arrays.stream(unit)
        .mapToObj(
            column ->
                new Neighbours.Request(
                    column,
                    Arrays.stream(unit)
                        .filter(
                            j ->
                                !chained
                                    || j >= column
                                    || columns.get(j).name().equals(columns.get(column).name()))
                        .toArray()))
        .toList();
  }

  /** A sampler for each of a unit's columns, to be drawn in order. */
  static List<ColumnSampler> chain(
      List<Column> columns, float[][] table, int[] unit, List<ColumnModel> models) {
    List<ColumnSampler> chain = new ArrayList<>();
    for (int column : unit) {
      int[] variable =
          Arrays.stream(unit)
              .filter(j -> columns.get(j).name().equals(columns.get(column).name()))
              .toArray();
      int[] earlier = Arrays.stream(variable).filter(j -> j < column).toArray();
      float[] levels = Vectors.levels(table[column], LevelSampler.MOST_LEVELS);
      ColumnModel model = models.get(chain.size());
      chain.add(
          levels.length > 0
              ? LevelSampler.fit(
                  table,
                  column,
                  model,
                  levels,
                  earlier,
                  earlier.length > 0 && earlier.length + 1 == variable.length)
              : ResidualSampler.fit(table, column, columns.get(column), model));
    }
    return chain;
  }
}
