package io.eknockoff.knockoff;

import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.regression.GrowingTable;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Transfers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Several draws of each unit given the other columns. A row's draws take one from each equal part
 * of the unit's law, so that their mean is steadier than that of independent ones.
 */
@Internal
public record ConditionalDraws(
    List<Unit> units, List<List<ColumnSampler>> chains, int draws, long seed) implements Replacer {
  /** More draws than this add little. */
  public static final int USUAL = 8;

  /** Fits each unit's law on a table, for one draw. */
  public static ConditionalDraws once(Features x, List<Unit> units, Run run) {
    List<Neighbours.Request> requests =
        units.stream()
            .flatMap(unit -> ColumnSampler.requests(x.columns(), unit.columns(), true).stream())
            .toList();
    List<NodewiseFit> fits = GrowingTable.fit(x.store(), requests, run);
    int[] starts = Unit.starts(units);
    IntFunction<List<ColumnSampler>> chain =
        u ->
            ColumnSampler.chain(
                x.columns(),
                x.store(),
                units.get(u).columns(),
                fits.subList(starts[u], starts[u + 1]));
    return new ConditionalDraws(
        units, run.map("Feature draws", units.size(), chain), 1, run.seed());
  }

  @Override
  public long floatsPerRow() {
    return Backend.takesShortcuts() || units.isEmpty() ? 0 : new TensorDraws(this).floatsPerRow();
  }

  @Override
  public INDArray draw(RowBlock block) {
    return Backend.takesShortcuts() ? byLoop(block) : byTensors(block);
  }

  /** The draws as a GPU makes them. */
  public INDArray byTensors(RowBlock block) {
    return new TensorDraws(this).draw(block);
  }

  /** The same draws from plain Java, which is faster on the CPU. */
  public INDArray byLoop(RowBlock block) {
    long height = (long) draws * Unit.columnsOf(units).length;
    return block.scope().written(height, block.rows().rows(), blank -> loop(block.rows(), blank));
  }

  /** The seed of a column's uniform numbers in one draw. */
  long stream(int column, int draw) {
    return Run.mix(Run.mix(seed, column), draw);
  }

  private void loop(Rows rows, Transfers.Blank result) {
    int width = Unit.columnsOf(units).length;
    Map<Integer, float[]> gathered = new HashMap<>();
    IntFunction<float[]> original = j -> gathered.computeIfAbsent(j, rows::column);
    int first = 0;
    for (int u = 0; u < units.size(); u++) {
      Run.checkInterrupt();
      int[] columns = units.get(u).columns();
      UnaryOperator<float[]> lead = chains.get(u).get(0).given(original, rows.rows());
      for (int draw = 0; draw < draws; draw++) {
        Map<Integer, float[]> drawn = new HashMap<>();
        IntFunction<float[]> latest = j -> drawn.containsKey(j) ? drawn.get(j) : original.apply(j);
        for (int c = 0; c < columns.length; c++) {
          long stream = stream(columns[c], draw);
          float[] uniforms = new float[rows.rows()];
          for (int i = 0; i < uniforms.length; i++) {
            double uniform = Run.uniform(stream, rows.ids()[i]);
            uniforms[i] = (float) (c == 0 ? (draw + uniform) / draws : uniform);
          }
          UnaryOperator<float[]> quantiles =
              c == 0 ? lead : chains.get(u).get(c).given(latest, rows.rows());
          float[] values = quantiles.apply(uniforms);
          drawn.put(columns[c], values);
          result.put((long) draw * width + first + c, values);
        }
      }
      first += columns.length;
    }
  }
}
