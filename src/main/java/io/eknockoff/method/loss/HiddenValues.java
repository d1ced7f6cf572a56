package io.eknockoff.method.loss;

import io.eknockoff.data.Target;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/**
 * Tells a limit from a value that is really so common, as 0 is in a count. Behind a limit lie
 * values that the other columns partly predict. If the target follows those, its slope on that
 * prediction differs between the {@link Piles} and the other rows, where the column itself says it
 * all.
 *
 * @param evident the columns that seem to matter
 */
record HiddenValues(ColumnStore x, Target target, int[] evident) {
  private static final double SHOWN = 4; // chi-squared, at a chance of 0.05

  /** Whether the target shows that it follows what a column's piles hide. */
  boolean show(int source, List<BitSet> piles) {
    List<float[]> others = List.of(x.columns(Indices.minus(evident, new int[] {source})));
    float[] predicted = fitted(others, x.column(source));
    float[] inside = new float[x.rows()];
    List<float[]> controls = new ArrayList<>(others);
    Collections.addAll(controls, Vectors.ones(x.rows()), x.column(source));
    for (BitSet pile : piles) {
      float[] mark = new float[x.rows()];
      pile.stream().forEach(i -> mark[i] = 1);
      pile.stream().forEach(i -> inside[i] = predicted[i]);
      controls.add(mark);
    }
    return WorkingResponse.of(target, target.constant()).stream()
        .anyMatch(score -> adds(inside, controls, score.residual()));
  }

  /** Beside the controls and a bend in their sum, which would look like such a difference. */
  private boolean adds(float[] direction, List<float[]> controls, float[] response) {
    float[] index = Vectors.standardised(fitted(controls, response));
    float[] square = Vectors.times(index, index);
    List<float[]> vectors = new ArrayList<>(controls);
    Collections.addAll(vectors, square, Vectors.times(square, index), direction, response);
    return new ForwardSelection(vectors, vectors.size() - 2).grow(x.rows(), SHOWN, 0, 1).length > 0;
  }

  private float[] fitted(List<float[]> columns, float[] response) {
    List<float[]> vectors = new ArrayList<>(columns);
    vectors.add(response);
    ForwardSelection fit = new ForwardSelection(vectors, 0);
    fit.grow(x.rows(), SHOWN, 0, columns.size());
    return columns.isEmpty() ? new float[x.rows()] : Vectors.combine(fit.weights(), columns);
  }
}
