package io.eknockoff.knockoff;

import io.eknockoff.data.Column;
import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.regression.ColumnModel;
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

  /** A sampler for each of a unit's columns, to be drawn in order. */
  static List<ColumnSampler> chain(Features features, Unit unit, List<ColumnModel> models) {
    List<ColumnSampler> chain = new ArrayList<>();
    for (int column : unit.columns()) {
      Column described = features.columns().get(column);
      int[] siblings =
          Arrays.stream(unit.columns())
              .filter(j -> j < column && features.columns().get(j).name().equals(described.name()))
              .toArray();
      float[] levels = Vectors.levels(features.values()[column], LevelSampler.MOST_LEVELS);
      ColumnModel model = models.get(chain.size());
      boolean last =
          siblings.length > 0
              && (column + 1 == features.columns().size()
                  || !features.columns().get(column + 1).name().equals(described.name()));
      chain.add(
          levels.length > 0
              ? LevelSampler.fit(features.values(), column, model, levels, siblings, last)
              : ResidualSampler.fit(features.values(), column, described, model));
    }
    return chain;
  }
}
