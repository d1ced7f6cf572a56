package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.ColumnStore;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Features that follow other variables in a way that a few terms cannot hold, such as a value for
 * each pair of levels of two categories. If the target follows the same shape, both models miss the
 * same part, and the feature is credited with it. So such a feature is tested within {@link Cells}
 * of those variables, which needs no form.
 */
@Internal
public record Tangles(Map<Integer, Tangle> byColumn) {
  /** No feature is one. */
  public static final Tangles NONE = new Tangles(Map.of());

  /**
   * The columns that a feature follows.
   *
   * @param pair those of the two variables whose table shows it best
   * @param others those of the other main variables
   */
  public record Tangle(int[] pair, int[] others) {}

  /** The columns that some columns follow. */
  public int[] parents(int... columns) {
    return Indices.union(
        Arrays.stream(columns)
            .boxed()
            .flatMap(j -> Stream.ofNullable(byColumn.get(j)))
            .map(Tangle::pair)
            .toArray(int[][]::new));
  }

  /** The columns that are tangled. */
  public int[] columns() {
    return byColumn.keySet().stream().mapToInt(j -> j).toArray();
  }

  /** The controls for a column with this model, which see no hidden column; mostly none. */
  public List<float[]> controls(ColumnStore x, int column, NodewiseFit model, int[] hidden) {
    Tangle own = byColumn.get(column);
    return own == null
        ? List.of()
        : Cells.of(
            x,
            model.probe(x, column),
            Indices.minus(own.pair, hidden),
            Indices.minus(own.others, hidden));
  }
}
