package io.eknockoff.learner.lasso;

import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The covariances of the working set and the response, on all rows and on the training rows of each
 * fold. One product for each fold serves them all, since a fold's training rows are the rest.
 */
final class Moments {
  /** The moments of one set of rows, by place in the working set. */
  static final class Part {
    double weight;
    double responseMean;
    float[][] covariance = {};
    double[] means = {};
    double[] withResponse = {};
  }

  private final FoldProducts source;
  private final Part[] parts;
  private int size;
  private int room;

  /** Part 0 has all rows, and part f + 1 those outside fold f, if there are several folds. */
  Moments(FoldProducts source) {
    this.source = source;
    int folds = source.folds.length;
    parts = new Part[folds == 1 ? 1 : folds + 1];
    double[] weights = IntStream.range(0, folds).mapToDouble(source::weight).toArray();
    double[] totals = IntStream.range(0, folds).mapToDouble(source::total).toArray();
    for (int s = 0; s < parts.length; s++) {
      parts[s] = new Part();
      parts[s].weight = Arrays.stream(weights).sum() - (s == 0 ? 0 : weights[s - 1]);
      parts[s].responseMean =
          (Arrays.stream(totals).sum() - (s == 0 ? 0 : totals[s - 1])) / parts[s].weight;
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
    // Rows are longer than needed, so that few of the set's steps copy them.
    room = size <= room ? room : Math.min(source.table.width(), size + size / 2);
    run.requireMemory(
        (double) Float.BYTES * size * size * (parts.length + source.folds.length),
        "A Lasso with " + size + " candidate columns",
        "allow more memory or use fewer features");
    // Each product's first two entries are the column's sum and its product with the response.
    List<float[][]> products = source.of(set.columns(), from, run);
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
    double share = 1 / part.weight;
    for (int a = from; a < size; a++) {
      part.means[a] = sums[a - from][0] * share;
      part.withResponse[a] = sums[a - from][1] * share - part.means[a] * part.responseMean;
    }
    for (int a = from; a < size; a++) {
      float[] row = new float[room];
      centre(sums[a - from], share, part.means[a], part.means, row);
      part.covariance[a] = row;
    }
    for (int b = 0; b < from; b++) {
      if (part.covariance[b].length < size) {
        part.covariance[b] = Arrays.copyOf(part.covariance[b], room);
      }
      mirror(part.covariance, b, from);
    }
  }

  private static void centre(float[] sums, double share, double mean, double[] means, float[] row) {
    for (int b = 0; b < means.length; b++) {
      row[b] = (float) (sums[b + 2] * share - mean * means[b]);
    }
  }

  private static void mirror(float[][] covariance, int place, int from) {
    float[] row = covariance[place];
    for (int a = from; a < covariance.length; a++) {
      row[a] = covariance[a][place];
    }
  }
}
