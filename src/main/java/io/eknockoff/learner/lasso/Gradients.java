package io.eknockoff.learner.lasso;

import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * The optimality conditions of some solutions, on the columns that the solvers did not have.
 *
 * @param worst each column's largest gradient over the penalty; above 1 it belongs in a solution
 * @param broken the solutions that lack such a column
 */
record Gradients(float[] worst, int[] broken) {
  private static final double ROUNDING = 1e-4; // of a gradient in floats

  /** A solution's residuals, one for each score, with the rows' weights in them. */
  record Probe(float[][] residuals, double penalty) {}

  /** By one pass over a table. */
  static Gradients of(ColumnStore x, List<Probe> probes, IntPredicate inside) {
    float[] worst = new float[x.width()];
    boolean[] broken = new boolean[probes.size()];
    int scores = probes.get(0).residuals.length;
    x.scan(
        probes.stream()
            .flatMap(
                one ->
                    Stream.of(one.residuals)
                        .map(own -> Vectors.scale(own.clone(), (float) (1 / one.penalty))))
            .toArray(float[][]::new),
        (from, ratios) -> {
          int[] known = Indices.where(ratios[0].length, a -> inside.test(from + a));
          for (int v = 0; v < ratios.length; v++) {
            for (int place : known) {
              ratios[v][place] = 0;
            }
            if (Vectors.maxAbs(ratios[v], worst, from) > 1 + ROUNDING) {
              broken[v / scores] = true;
            }
          }
        });
    return new Gradients(worst, Indices.where(broken.length, i -> broken[i]));
  }

  /** The largest of all. */
  double largest() {
    return Arrays.stream(Indices.largest(worst, 1, 0)).mapToDouble(j -> worst[j]).sum();
  }
}
