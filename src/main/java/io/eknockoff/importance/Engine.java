package io.eknockoff.importance;

import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.io.Serializable;
import java.util.Iterator;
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
    Predictor predictor, List<Unit> units, Replacer replacer, BatchLoss loss, double[] constant)
    implements Serializable {
  private static final long BLOCK_FLOATS = 1 << 24; // 64 MB that all replacements share
  private static final long BATCH_FLOATS = 1 << 22; // 16 MB a thread, about the last cache level
  private static final int MOST_ROWS = 4096; // a taller block is scored no faster
  private static final int MOST_UNITS = 256; // nor is a wider batch
  private static final int BUDGET_PARTS = 4; // scoring takes a quarter of the memory
  private static final long FLOATS_PER_OUTPUT = 16; // the reduction's eight tensors of doubles

  /** The tested units that can change a prediction and are not constant. */
  public static List<Unit> used(Features features, Predictor predictor) {
    return features.tested().stream()
        .filter(unit -> unit.has(j -> predictor.uses(j) && features.varies(j)))
        .toList();
  }

  /** Scores the rows. */
  public Tallies tally(Rows rows, Run run) {
    long budget = run.memory() / BUDGET_PARTS / Float.BYTES / run.threads();
    long drawn = (replacer.draws() + 1L) * Unit.columnsOf(units).length;
    long shared = 1 + predictor.floatsPerRow() + replacer.floatsPerRow() + drawn;
    long each = predictor.floatsPerReplacedRow() + FLOATS_PER_OUTPUT * constant.length;
    int most = within(Math.min(Math.min(BLOCK_FLOATS, budget) / shared, budget / each), MOST_ROWS);
    int blocks = (rows.rows() + most - 1) / most;
    int height = (rows.rows() + blocks - 1) / blocks;
    int width = within(Math.min(BATCH_FLOATS, budget) / each / height, MOST_UNITS);
    long steps = (long) blocks * ((units.size() + width - 1) / width);
    AtomicLong done = new AtomicLong();
    Runnable onBatch = () -> run.progress("Scoring", done.incrementAndGet(), steps);
    Tallies total = Tallies.NONE;
    for (int from = 0; from < rows.rows(); from += height) {
      try (Scope scope = new Scope()) {
        total = total.plus(tally(rows.slice(from, height), width, scope, run, onBatch));
      }
    }
    return total;
  }

  private static int within(long count, int most) {
    return (int) Math.max(1, Math.min(most, count));
  }

  private Tallies tally(Rows rows, int width, Scope scope, Run run, Runnable onBatch) {
    Predictor.Block model = predictor.prepare(rows, scope);
    Reduction reduction = new Reduction(model, loss, rows.target(), scope);
    Map<String, Tally> tallies = new ConcurrentHashMap<>();
    if (!units.isEmpty()) {
      INDArray old = scope.of(rows.columns(Unit.columnsOf(units)));
      List<INDArray> draws = Tensors.split(replacer.draw(rows, scope), replacer.draws());
      int[] starts = Unit.starts(units);
      run.forEach(
          (units.size() + width - 1) / width,
          batch -> {
            int from = batch * width;
            int to = Math.min(units.size(), from + width);
            List<Unit> some = units.subList(from, to);
            Reduction.Replaced replaced =
                (draw, step) -> {
                  INDArray values = Tensors.rows(draws.get(draw), starts[from], starts[to]);
                  INDArray steps =
                      step.copy(values).subi(Tensors.rows(old, starts[from], starts[to]));
                  return model.replaced().apply(new Change(some, values, steps), step);
                };
            Iterator<Tally> found = reduction.tally(some.size(), draws.size(), replaced).iterator();
            some.forEach(unit -> tallies.put(unit.name(), found.next()));
            onBatch.run();
          });
    }
    return new Tallies(
        rows.rows(), tallies, reduction.baseLoss(), reduction.lossOf(constant, scope));
  }
}
