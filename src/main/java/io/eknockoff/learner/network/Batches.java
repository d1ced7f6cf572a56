package io.eknockoff.learner.network;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;

/** Training rows on the backend, with a row for each example. */
@Internal
public record Batches(INDArray inputs, INDArray labels) {
  /** From columns of inputs and of labels. */
  public static Batches of(float[][] inputs, float[][] labels, Scope scope) {
    try (Scope step = new Scope()) {
      return new Batches(
          scope.copy(step.of(inputs).transpose()), scope.copy(step.of(labels).transpose()));
    }
  }

  /** Passes the rows once to the consumer, in a new seeded order and batches of about the size. */
  public static void epoch(int[] rows, int size, SplittableRandom random, Consumer<int[]> step) {
    int[] order = Indices.take(rows, Indices.shuffled(rows.length, random));
    int count = Math.max(1, Math.round((float) rows.length / size));
    for (long batch = 0; batch < count; batch++) {
      Run.checkInterrupt();
      int from = (int) (batch * rows.length / count);
      step.accept(Arrays.copyOfRange(order, from, (int) ((batch + 1) * rows.length / count)));
    }
  }

  /** Turns what takes a batch into what takes its rows. */
  public Consumer<int[]> feeding(Consumer<DataSet> consumer) {
    return rows -> {
      try (Scope scope = new Scope()) {
        consumer.accept(take(rows, scope));
      }
    };
  }

  DataSet take(int[] rows, Scope scope) {
    return new DataSet(scope.pull(inputs, rows), scope.pull(labels, rows));
  }
}
