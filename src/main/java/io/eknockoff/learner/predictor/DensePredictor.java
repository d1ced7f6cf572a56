package io.eknockoff.learner.predictor;

import io.eknockoff.data.Unit;
import io.eknockoff.importance.Change;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * A model that starts with a dense layer or a kernel. Replacing a column moves that layer's sums by
 * a rank-one term, so the inputs are multiplied only once, and a batch of m replacements is one
 * small product.
 */
@Internal
public record DensePredictor(FirstLayer first, Tail tail, Output output) implements Predictor {
  private static final double WORTH_SKIPPING = 0.25; // fewer dead units do not repay the gathering

  @Override
  public boolean uses(int column) {
    return first.place(column) >= 0;
  }

  @Override
  public long floatsPerRow() {
    return first.inputs().length + (long) first.bias().length;
  }

  @Override
  public long floatsPerReplacedRow() {
    return 2L * first.bias().length + tail.width();
  }

  @Override
  public Block prepare(RowBlock block) {
    Scope scope = block.scope();
    Scorer scorer = new Scorer(first.sums(block), tail.resident(scope), scope);
    return new Block(
        scorer.finish(scope.copy(scorer.sums), 1, Indices.range(first.bias().length), scope),
        output.noise(),
        scorer::replaced);
  }

  /** The model on one block of rows. A batch holds row i's m replacements next to each other. */
  private final class Scorer {
    final INDArray sums;
    private final Tail resident;
    private final Scope owner;
    private final float[] highest;
    private final Map<Integer, INDArray> tiles = new ConcurrentHashMap<>();

    Scorer(INDArray sums, Tail resident, Scope owner) {
      this.sums = sums;
      this.resident = resident;
      this.owner = owner;
      highest = Tensors.columnMaxima(sums);
    }

    INDArray replaced(Change change, Scope scope) {
      int count = change.units().size();
      int[] alive = alive(change, scope);
      int width = alive.length;
      float[][] spread = new float[(int) change.steps().size(0)][count * width];
      float[][] owners = new float[first.quadratic() == 0 ? 0 : spread.length][count * width];
      int row = 0;
      for (int r = 0; r < count; r++) {
        for (int column : change.units().get(r).columns()) {
          if (uses(column)) {
            float[] own = Indices.take(first.weights()[first.place(column)], alive);
            System.arraycopy(own, 0, spread[row], r * width, width);
            if (owners.length > 0) {
              Arrays.fill(owners[row], r * width, (r + 1) * width, 1);
            }
          }
          row++;
        }
      }
      INDArray batch =
          width == highest.length
              ? scope.copy(tiles.computeIfAbsent(count, m -> tile(alive, m, owner)))
              : tile(alive, count, scope);
      Tensors.gemm(1, change.steps(), true, scope.of(spread), false, 1, batch);
      if (owners.length > 0) {
        // new^2 - old^2 = step (2 new - step).
        INDArray moved =
            scope.copy(change.values()).muli(2).subi(change.steps()).muli(change.steps());
        Tensors.gemm(first.quadratic(), moved, true, scope.of(owners), false, 1, batch);
      }
      return finish(batch.reshape('c', sums.size(0) * count, width), count, alive, scope);
    }

    /** The units that some row of the batch may switch on; all of them unless that saves much. */
    private int[] alive(Change change, Scope scope) {
      int[] all = Indices.range(highest.length);
      int dead = Indices.where(highest.length, u -> highest[u] <= 0).length;
      if (!tail.skipsDeadUnits() || dead < WORTH_SKIPPING * highest.length) {
        return all;
      }
      float[] steps =
          Tensors.columnMaxima(Transforms.abs(scope.copy(change.steps().transpose()), false));
      boolean[] reached = new boolean[highest.length];
      int row = 0;
      for (Unit unit : change.units()) {
        float[] bound = highest.clone();
        for (int column : unit.columns()) {
          if (uses(column)) {
            Vectors.axpy(steps[row], Vectors.abs(first.weights()[first.place(column)]), bound);
          }
          row++;
        }
        for (int u = 0; u < bound.length; u++) {
          reached[u] |= bound[u] > 0;
        }
      }
      return Indices.where(reached.length, u -> reached[u] || u == 0);
    }

    private INDArray tile(int[] alive, int count, Scope scope) {
      return scope.pullColumns(
          sums,
          IntStream.range(0, count * alive.length).map(at -> alive[at % alive.length]).toArray());
    }

    INDArray finish(INDArray batch, int count, int[] alive, Scope scope) {
      INDArray scores = resident.scores(batch, alive, scope);
      long rows = sums.size(0);
      long outputs = scores.size(1);
      INDArray ordered =
          scope.own(scores.reshape('c', rows, count, outputs).permute(2, 1, 0).dup('c'));
      return output.predictions(ordered.reshape('c', outputs * count, rows), scope);
    }
  }
}
