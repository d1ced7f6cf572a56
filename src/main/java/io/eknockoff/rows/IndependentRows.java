package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.Arrays;

/** Rows that are drawn independently from one population: each is a cluster of its own. */
@Internal
public record IndependentRows() implements RowDesign {
  @Override
  public int[] places(int[] strata, Run run) {
    int[] order = Indices.shuffled(strata.length, run.random("split"));
    int[] sizes = new int[Arrays.stream(strata).max().orElse(0) + 1];
    Arrays.stream(strata).forEach(stratum -> sizes[stratum]++);
    int[] seen = new int[sizes.length];
    double[] shares = new double[order.length];
    for (int i = 0; i < order.length; i++) {
      shares[i] = (seen[strata[order[i]]]++ + 0.5) / sizes[strata[order[i]]];
    }
    int[] places = new int[order.length];
    int place = 0;
    for (int row : sizes.length == 1 ? order : Indices.take(order, Indices.order(shares))) {
      places[row] = place++;
    }
    return places;
  }

  @Override
  public float[] whiten(float[] values) {
    return values;
  }

  @Override
  public double[] totals(double[] terms) {
    return terms;
  }

  @Override
  public RowDesign take(int[] rows) {
    return this;
  }
}
