package io.eknockoff.knockoff;

import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/** Draws one column given the others, in values of the column's own kind. */
@Internal
public interface ColumnSampler extends Serializable {
  /** What the column depends on. */
  NodewiseFit model();

  /** The weights, on that model's regressors, of each linear score that a draw needs. */
  double[][] scores();

  /** For these rows, the function from one uniform number a row to the column's quantiles. */
  UnaryOperator<float[]> given(IntFunction<float[]> columns, int rows);

  /**
   * What to ask for a unit's columns: models given the columns outside it and, if chained, its
   * earlier variables.
   */
  static List<Neighbours.Request> requests(List<Column> columns, int[] unit, boolean chained) {
    List<Neighbours.Request> requests = new ArrayList<>();
    for (int column : unit) {
      String own = columns.get(column).name();
      IntPredicate barred = j -> !chained || j >= column || columns.get(j).name().equals(own);
      requests.add(new Neighbours.Request(column, Arrays.stream(unit).filter(barred).toArray()));
    }
    return requests;
  }

  /** A sampler for each of a unit's columns, to be drawn in order. */
  static List<ColumnSampler> chain(
      List<Column> columns, ColumnStore x, int[] unit, List<NodewiseFit> models) {
    List<ColumnSampler> chain = new ArrayList<>();
    for (int column : unit) {
      Column own = columns.get(column);
      int[] variable =
          Arrays.stream(unit).filter(j -> columns.get(j).name().equals(own.name())).toArray();
      int[] earlier = Arrays.stream(variable).filter(j -> j < column).toArray();
      boolean last = earlier.length > 0 && earlier.length + 1 == variable.length;
      float[] levels = Vectors.levels(x.column(column), LevelSampler.MOST_LEVELS);
      NodewiseFit model = models.get(chain.size());
      chain.add(
          levels.length > 0
              ? LevelSampler.fit(x, column, model, levels, earlier, last)
              : ResidualSampler.fit(x, column, own, model));
    }
    return chain;
  }
}
