package io.eknockoff.learner.lasso;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The covariances of the working set and the response, on all rows and on the training rows of each
 * fold. One product for each fold serves them all, since a fold's training rows are the rest.
 */
final class Moments {
  /** The moments of one set of rows, by place in the working set. */
  static final class Part {
    int rows;
    double responseMean;
    float[][] covariance = {};
    double[] means = {};
    double[] withResponse = {};
  }

  private final ColumnStore table;

  private final int[][] foldRows;
  private final List<List<float[]>> slices = new ArrayList<>();
  private final Part[] parts;
  private int size;

  /** Part 0 has all rows, and part f + 1 those outside fold f, if there are several folds. */
  Moments(ColumnStore table, float[] response, int[][] foldRows) {
    this.table = table;

    this.foldRows = foldRows;
    parts = new Part[foldRows.length == 1 ? 1 : foldRows.length + 1];
    double total = Vectors.mean(response) * response.length;
    for (int s = 0; s < parts.length; s++) {
      float[] out = s == 0 ? new float[0] : Indices.take(response, foldRows[s - 1]);
      parts[s] = new Part();
      parts[s].rows = response.length - out.length;
      parts[s].responseMean =
          (total - (s == 0 ? 0 : Vectors.mean(out) * out.length)) / parts[s].rows;
    }
    for (int[] rows : foldRows) {
      slices.add(new ArrayList<>(List.of(Vectors.ones(rows.length), Indices.take(response, rows))));
    }
  }

  Part part(int index) {
    return parts[index];
  }

  /** Catches up with the working set. */
  void extend(WorkingSet set, Run run) {
    int from = size;
    size = set.size();
    if (from == size) {
      return;
    }
    run.requireMemory(
        (double) Float.BYTES * size * size * (parts.length + foldRows.length),
        "A Lasso with " + size + " candidate columns",
        "allow more memory or use fewer features");
    // Each product's first two entries are the column's sum and its product with the response.
    List<float[][]> products =
        run.map(
            foldRows.length,
            f -> {
              List<float[]> slice = slices.get(f);
              for (int place = from; place < size; place++) {
                slice.add(Indices.take(table.column(set.columns()[place]), foldRows[f]));
              }
              float[][] all = slice.toArray(float[][]::new);
              if (set.isComplete()) {
                slice.clear();
              }
              return Gram.between(Arrays.copyOfRange(all, from + 2, size + 2), all);
            });
    float[][] total = new float[size - from][size + 2];
    for (float[][] product : products) {
      for (int a = 0; a < total.length; a++) {
        Vectors.axpy(1, product[a], total[a]);
      }
    }
    append(parts[0], total, from);
    run.forEach(
        parts.length - 1,
        f -> {
          float[][] own = products.get(f);
          append(
              parts[f + 1], Matrices.stack(own.length, a -> Vectors.minus(total[a], own[a])), from);
        });
  }

  private void append(Part part, float[][] sums, int from) {
    part.means = Arrays.copyOf(part.means, size);
    part.withResponse = Arrays.copyOf(part.withResponse, size);
    part.covariance = Arrays.copyOf(part.covariance, size);
    double share = 1.0 / part.rows;
    for (int a = from; a < size; a++) {
      part.means[a] = sums[a - from][0] * share;
      part.withResponse[a] = sums[a - from][1] * share - part.means[a] * part.responseMean;
    }
    for (int a = from; a < size; a++) {
      float[] row = new float[size];
      float[] sum = sums[a - from];
      for (int b = 0; b < size; b++) {
        row[b] = (float) (sum[b + 2] * share - part.means[a] * part.means[b]);
      }
      part.covariance[a] = row;
    }
    for (int b = 0; b < from; b++) {
      float[] row = Arrays.copyOf(part.covariance[b], size);
      for (int a = from; a < size; a++) {
        row[a] = part.covariance[a][b];
      }
      part.covariance[b] = row;
    }
  }
}
