package io.eknockoff.importance;

import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.rows.Partition;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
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
  private static final int MOST_CLUSTERED = 1024; // rows; totalling costs their number squared
  private static final int MOST_UNITS = 256; // nor is a wider batch
  private static final int BUDGET_PARTS = 4; // scoring takes a quarter of the memory
  private static final long FLOATS_PER_OUTPUT = 16; // the reduction's eight tensors of doubles

  /** The tested units that can change a prediction and are not constant. */
  public static List<Unit> used(Features features, Predictor predictor) {
    return features.tested().stream()
        .filter(unit -> unit.has(j -> predictor.uses(j) && features.varies(j)))
        .toList();
  }

  /** A model's predictions, with a row for each output and a column for each of the rows. */
  public static double[][] predictions(Predictor predictor, Rows rows) {
    int height = within(BLOCK_FLOATS / (1 + predictor.floatsPerRow()), MOST_ROWS);
    double[][] all = {};
    for (int from = 0; from < rows.rows(); from += height) {
      try (Scope scope = new Scope()) {
        double[][] block =
            Tensors.doubles(predictor.prepare(rows.slice(from, height), scope).predictions());
        all = from == 0 ? new double[block.length][rows.rows()] : all;
        for (int k = 0; k < block.length; k++) {
          System.arraycopy(block[k], 0, all[k], from, block[k].length);
        }
      }
    }
    return all;
  }

  /** Hears each unit's prediction with it replaced, averaged over the draws; from any thread. */
  public interface Observer {
    /** The means have a row for each output, and a column for each of the rows. */
    void see(Unit unit, Rows rows, double[][] means);
  }

  /** Scores the rows. */
  public Tallies tally(Rows rows, Run run) {
    return tally(rows, null, run);
  }

  /** Scores the rows, and passes the replaced predictions on. */
  public Tallies tally(Rows rows, @Nullable Observer observer, Run run) {
    // The sizes change the rounding, so the threads must fit them, and not the reverse.
    long budget = run.memory() / BUDGET_PARTS / Float.BYTES;
    long drawn = (replacer.draws() + 1L) * Unit.columnsOf(units).length;
    long shared = 1 + predictor.floatsPerRow() + replacer.floatsPerRow() + drawn;
    long each = predictor.floatsPerReplacedRow() + FLOATS_PER_OUTPUT * constant.length;
    int most = within(Math.min(Math.min(BLOCK_FLOATS, budget) / shared, budget / each), MOST_ROWS);
    Optional<Partition> clusters = rows.target().design().dependence().units();
    int limit = clusters.isPresent() ? Math.min(most, MOST_CLUSTERED) : most;
    int blocks = (rows.rows() + limit - 1) / limit;
    int height = (rows.rows() + blocks - 1) / blocks;
    int width = within(Math.min(BATCH_FLOATS, budget) / each / height, MOST_UNITS);
    int threads = within(budget / each / height / width, run.threads());
    long steps = (long) blocks * ((units.size() + width - 1) / width);
    AtomicLong done = new AtomicLong();
    Runnable onBatch =
        () -> run.progress("Scoring", Math.min(steps, done.incrementAndGet()), steps);
    Function<Rows, Tallies> score =
        some -> {
          Tallies total = Tallies.NONE;
          for (int from = 0; from < some.rows(); from += height) {
            try (Scope scope = new Scope()) {
              RowBlock block = new RowBlock(some.slice(from, height), scope);
              total = total.plus(tally(block, width, observer, threads, onBatch));
            }
          }
          return total;
        };
    return clusters.isEmpty()
        ? score.apply(rows)
        : clusters.get().packed(height).stream()
            .map(rows::take)
            .map(some -> some.rows() > height ? score.apply(some).asOne() : score.apply(some))
            .reduce(Tallies.NONE, Tallies::plus);
  }

  private static int within(long count, int most) {
    return (int) Math.max(1, Math.min(most, count));
  }

  private Tallies tally(
      RowBlock block, int width, @Nullable Observer observer, int threads, Runnable onBatch) {
    Rows rows = block.rows();
    Scope scope = block.scope();
    // First, since they may need the whole table in its order, of which the model takes a part.
    List<INDArray> draws =
        units.isEmpty() ? List.of() : Tensors.split(replacer.draw(block), replacer.draws());
    Predictor.Block model = predictor.prepare(block);
    Reduction reduction = new Reduction(model, loss, rows.target(), scope);
    Map<String, Tally> tallies = new ConcurrentHashMap<>();
    if (!units.isEmpty()) {
      INDArray old = block.columns(Unit.columnsOf(units));
      int[] starts = Unit.starts(units);
      int batches = (units.size() + width - 1) / width;
      Run.parallel(
          Math.min(threads, batches),
          batches,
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
            Iterator<Tally> found =
                (observer == null
                        ? reduction.tally(some.size(), draws.size(), replaced)
                        : reduction.tally(
                            some.size(),
                            draws.size(),
                            replaced,
                            (u, means) -> observer.see(some.get(u), rows, means)))
                    .iterator();
            some.forEach(unit -> tallies.put(unit.name(), found.next()));
            onBatch.run();
          });
    }
    return new Tallies(
        rows.rows(),
        reduction.independent(),
        tallies,
        reduction.baseLoss(),
        reduction.lossOf(constant, scope));
  }
}
