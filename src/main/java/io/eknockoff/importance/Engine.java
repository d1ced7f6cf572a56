package io.eknockoff.importance;

import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Replaces one unit at a time and tallies the change in loss, in blocks of rows by units.
 * Everything from the draws to the sums is a tensor operation; only the sums come back.
 *
 * @param units the units to replace, for which {@code replacer} draws
 * @param constant the prediction, for each output, that the model's fit is measured against
 */
@Internal
public record Engine(
    Predictor predictor, List<Unit> units, Replacer replacer, Loss loss, double[] constant)
    implements Serializable {
  private static final long BLOCK_FLOATS = 1 << 24;
  private static final long BATCH_FLOATS = 1 << 22;
  private static final int MAX_ROWS = 4096;
  private static final int MAX_UNITS = 256;

  /** The tested units that can change a prediction and are not constant. */
  public static List<Unit> used(Features features, Predictor predictor) {
    return features.units().stream()
        .filter(
            unit ->
                !unit.adjusted()
                    && Arrays.stream(unit.columns())
                        .anyMatch(
                            j -> predictor.uses(j) && !Vectors.isConstant(features.values()[j])))
        .toList();
  }

  /** Scores the rows. */
  public Tallies tally(Rows rows, Run run) {
    long budget = run.memory() / 4 / 4 / run.threads();
    long perRow =
        1
            + predictor.floatsPerRow()
            + replacer.floatsPerRow()
            + (replacer.draws() + 1L) * Unit.columnsOf(units).length;
    long perReplacedRow = predictor.floatsPerReplacedRow() + 16L * rows.target().outputs();
    long most =
        Math.max(
            1,
            Math.min(
                MAX_ROWS,
                Math.min(Math.min(BLOCK_FLOATS, budget) / perRow, budget / perReplacedRow)));
    int blocks = (int) ((rows.size() + most - 1) / most);
    int height = (rows.size() + blocks - 1) / blocks;
    int width =
        (int)
            Math.max(
                1, Math.min(MAX_UNITS, Math.min(BATCH_FLOATS, budget) / perReplacedRow / height));
    int batches = (units.size() + width - 1) / width;
    AtomicLong done = new AtomicLong();
    Tallies total = Tallies.NONE;
    for (int from = 0; from < rows.size(); from += height) {
      try (Scope scope = new Scope()) {
        Rows block = rows.slice(from, Math.min(rows.size(), from + height));
        total =
            total.plus(
                tally(
                    block,
                    width,
                    scope,
                    run,
                    () ->
                        run.progress("Scoring", done.incrementAndGet(), (long) blocks * batches)));
      }
    }
    return total;
  }

  private Tallies tally(Rows rows, int width, Scope scope, Run run, Runnable onBatch) {
    Predictor.Block model = predictor.prepare(rows, scope);
    Reduction reduction = new Reduction(model, loss, rows.target(), scope);
    Map<String, Tally> tallies = new ConcurrentHashMap<>();
    if (!units.isEmpty()) {
      INDArray old = scope.of(rows.columns(Unit.columnsOf(units)));
      INDArray drawn = replacer.draw(rows, scope);
      int[] starts = new int[units.size() + 1];
      for (int u = 0; u < units.size(); u++) {
        starts[u + 1] = starts[u] + units.get(u).columns().length;
      }
      run.forEach(
          (units.size() + width - 1) / width,
          batch -> {
            int from = batch * width;
            int to = Math.min(units.size(), from + width);
            List<Unit> some = units.subList(from, to);
            List<Tally> results =
                reduction.tally(
                    some.size(),
                    replacer.draws(),
                    (draw, step) -> {
                      long offset = draw * old.size(0);
                      INDArray values =
                          Tensors.rows(drawn, offset + starts[from], offset + starts[to]);
                      return model.replaced(
                          new Change(
                              some,
                              values,
                              step.copy(values).subi(Tensors.rows(old, starts[from], starts[to]))),
                          step);
                    });
            for (int u = 0; u < some.size(); u++) {
              tallies.put(some.get(u).name(), results.get(u));
            }
            onBatch.run();
          });
    }
    return new Tallies(
        rows.size(), tallies, reduction.baseLoss(), reduction.lossOf(constant, scope));
  }
}
