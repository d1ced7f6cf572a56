package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.regression.Term;
import io.eknockoff.regression.TermTensors;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Randoms;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * {@link ConditionalDraws} as tensor operations, which is how a GPU makes them. All units' first
 * columns are drawn together, then their second, and so on.
 *
 * <p>The work is done in one table, with a column for each draw of each row. Its rows are the
 * columns that are conditioned on, the drawn ones, and the fitted indices of the current batch.
 */
final class TensorDraws {
  private static final int BATCH = 64; // columns at a time; their weights grow as the square
  private static final int WORKING_ROWS = 24; // of floats, for one column's uniforms and quantiles

  /** The column at a place in a unit. */
  private record Slot(int unit, int place, ColumnSampler sampler) {}

  /** A term of the column at a place in a batch, and its place among that one's regressors. */
  private record Curve(Term term, int slot, int regressor) {}

  private final ConditionalDraws source;
  private final List<List<Slot>> batches = new ArrayList<>();
  private final int[] given;
  private final int[] starts;
  // The table's row of each drawn column, in the units' order.
  private final int[] drawn;

  TensorDraws(ConditionalDraws source) {
    this.source = source;
    starts = Unit.starts(source.units());
    int depth = source.chains().stream().mapToInt(List::size).max().orElse(0);
    for (int place = 0; place < depth; place++) {
      List<Slot> slots = slots(place);
      for (Class<?> kind : List.of(ResidualSampler.class, LevelSampler.class)) {
        batches.addAll(
            Indices.batches(
                slots.stream().filter(slot -> kind.isInstance(slot.sampler)).toList(), BATCH));
      }
    }
    // With one column at least, since a tensor cannot be empty.
    IntStream own = IntStream.of(source.units().get(0).columns()[0]);
    given =
        IntStream.concat(own, batches.stream().flatMap(List::stream).flatMapToInt(this::inputs))
            .distinct()
            .sorted()
            .toArray();
    drawn = new int[starts[starts.length - 1]];
    int next = given.length;
    for (Slot slot : batches.stream().flatMap(List::stream).toList()) {
      drawn[starts[slot.unit] + slot.place] = next++;
    }
  }

  private List<Slot> slots(int place) {
    return IntStream.range(0, source.units().size())
        .filter(u -> place < source.chains().get(u).size())
        .mapToObj(u -> new Slot(u, place, source.chains().get(u).get(place)))
        .toList();
  }

  /** The original columns that a slot is drawn from. */
  private IntStream inputs(Slot slot) {
    NodewiseFit model = slot.sampler.model();
    return Arrays.stream(ArrayUtils.addAll(model.neighbours(), Term.columnsOf(model.terms())))
        .filter(j -> j != Term.INDEX && earlier(slot, j) < 0);
  }

  /** A column's place in the slot's unit, if it is drawn before the slot; otherwise -1. */
  private int earlier(Slot slot, int column) {
    int place = ArrayUtils.indexOf(source.units().get(slot.unit).columns(), column);
    return place < slot.place ? place : -1;
  }

  private int row(Slot slot, int column) {
    int place = earlier(slot, column);
    return place < 0 ? Arrays.binarySearch(given, column) : drawn[starts[slot.unit] + place];
  }

  long floatsPerRow() {
    int widest =
        batches.stream()
            .mapToInt(
                batch ->
                    batch.stream()
                        .mapToInt(slot -> WORKING_ROWS + 2 * slot.sampler.model().weights().length)
                        .sum())
            .max()
            .orElse(0);
    return given.length + source.draws() * (given.length + 2L * drawn.length + BATCH + widest);
  }

  INDArray draw(RowBlock block) {
    long n = block.rows().rows();
    int draws = source.draws();
    INDArray originals = block.columns(given);
    try (Scope scope = new Scope()) {
      INDArray ids = scope.whole(block.rows().ids());
      long height = (long) given.length + drawn.length + BATCH;
      INDArray table = scope.zeros(DataType.FLOAT, height, draws * n);
      for (int d = 0; d < draws; d++) {
        Tensors.block(table, 0, given.length, d * n, (d + 1) * n).assign(originals);
      }
      long first = given.length;
      for (List<Slot> batch : batches) {
        Run.checkInterrupt();
        try (Scope step = new Scope()) {
          INDArray values = quantiles(batch, table, uniforms(batch, ids, step), step);
          Tensors.rows(table, first, first + batch.size()).assign(values);
        }
        first += batch.size();
      }
      INDArray wide = scope.pull(table, drawn);
      INDArray result = block.scope().empty(DataType.FLOAT, (long) draws * drawn.length, n);
      List<INDArray> parts = Tensors.split(result, draws);
      for (int d = 0; d < draws; d++) {
        parts.get(d).assign(Tensors.columns(wide, d * n, (d + 1) * n));
      }
      return result;
    }
  }

  private INDArray uniforms(List<Slot> batch, INDArray ids, Scope scope) {
    int draws = source.draws();
    long[] streams = new long[batch.size() * draws];
    for (int s = 0; s < streams.length; s++) {
      Slot slot = batch.get(s / draws);
      streams[s] = source.stream(source.units().get(slot.unit).columns()[slot.place], s % draws);
    }
    INDArray uniforms = Randoms.uniforms(streams, ids, scope);
    if (batch.get(0).place == 0) {
      double[] parts = IntStream.range(0, streams.length).mapToDouble(s -> s % draws).toArray();
      Broadcasts.ADD.eachColumn(uniforms, scope.column(parts)).divi(draws);
    }
    return scope.copy(uniforms, DataType.FLOAT).reshape('c', batch.size(), draws * ids.length());
  }

  private INDArray quantiles(List<Slot> batch, INDArray table, INDArray uniforms, Scope scope) {
    INDArray scores = scores(batch, table, scope);
    Stream<ColumnSampler> samplers = batch.stream().map(Slot::sampler);
    if (batch.get(0).sampler instanceof ResidualSampler) {
      return ResidualSampler.quantiles(
          samplers.map(ResidualSampler.class::cast).toList(), scores, uniforms, scope);
    }
    List<LevelSampler> levels = samplers.map(LevelSampler.class::cast).toList();
    List<int[]> siblings = new ArrayList<>();
    for (int s = 0; s < batch.size(); s++) {
      Slot slot = batch.get(s);
      siblings.add(Arrays.stream(levels.get(s).siblings()).map(j -> row(slot, j)).toArray());
    }
    return LevelSampler.quantiles(levels, scores, anyOn(siblings, table, scope), uniforms, scope);
  }

  /** For each list of the table's rows, 1 where one of them is above zero, and otherwise 0. */
  private static INDArray anyOn(List<int[]> lists, INDArray table, Scope scope) {
    int[] rows = Indices.union(lists.toArray(int[][]::new));
    if (rows.length == 0) {
      return scope.zeros(DataType.FLOAT, lists.size(), table.size(1));
    }
    float[][] members = new float[lists.size()][rows.length];
    for (int s = 0; s < members.length; s++) {
      for (int row : lists.get(s)) {
        members[s][ArrayUtils.indexOf(rows, row)] = 1;
      }
    }
    INDArray on = Tensors.step(scope.pull(table, rows), 0);
    return Tensors.step(scope.times(scope.of(members), on), 0);
  }

  /** For a batch of m, row k m + s holds score k of slot s, or zeros if it has fewer. */
  private INDArray scores(List<Slot> batch, INDArray table, Scope scope) {
    int indices = given.length + drawn.length;
    List<double[][]> weights = batch.stream().map(slot -> slot.sampler.scores()).toList();
    List<Curve> curves = new ArrayList<>();
    for (int s = 0; s < batch.size(); s++) {
      NodewiseFit model = batch.get(s).sampler.model();
      for (int t = 0; t < model.terms().size(); t++) {
        curves.add(new Curve(model.terms().get(t), s, 1 + model.neighbours().length + t));
      }
    }
    INDArray scores = lines(batch, weights, table, scope);
    if (curves.isEmpty()) {
      return scores;
    }
    List<double[][]> straight =
        batch.stream().map(slot -> new double[][] {slot.sampler.model().index()}).toList();
    Tensors.rows(table, indices, (long) indices + batch.size())
        .assign(lines(batch, straight, table, scope));
    curves.sort(Comparator.comparingInt(curve -> -curve.term.factors().size()));
    float[][] spread = new float[(int) scores.size(0)][curves.size()];
    for (int c = 0; c < curves.size(); c++) {
      Curve curve = curves.get(c);
      for (int k = 0; k < weights.get(curve.slot).length; k++) {
        spread[k * batch.size() + curve.slot][c] =
            (float) weights.get(curve.slot)[k][curve.regressor];
      }
    }
    IntBinaryOperator row =
        (c, column) ->
            column == Term.INDEX
                ? indices + curves.get(c).slot
                : row(batch.get(curves.get(c).slot), column);
    INDArray values =
        TermTensors.values(curves.stream().map(Curve::term).toList(), table, row, scope);
    return Tensors.gemm(1, scope.of(spread), false, values, false, 1, scores);
  }

  /** The part of the scores that is a constant and the neighbours. */
  private INDArray lines(List<Slot> batch, List<double[][]> weights, INDArray table, Scope scope) {
    int height = batch.size() * weights.stream().mapToInt(own -> own.length).reduce(1, Math::max);
    int[] rows =
        batch.stream()
            .flatMapToInt(
                slot -> Arrays.stream(slot.sampler.model().neighbours()).map(j -> row(slot, j)))
            .toArray();
    float[] constants = new float[height];
    float[][] spread = new float[height][rows.length];
    int first = 0;
    for (int s = 0; s < batch.size(); s++) {
      int count = batch.get(s).sampler.model().neighbours().length;
      for (int k = 0; k < weights.get(s).length; k++) {
        double[] own = weights.get(s)[k];
        constants[k * batch.size() + s] = (float) own[0];
        for (int j = 0; j < count; j++) {
          spread[k * batch.size() + s][first + j] = (float) own[1 + j];
        }
      }
      first += count;
    }
    INDArray sums =
        rows.length == 0
            ? scope.zeros(DataType.FLOAT, height, table.size(1))
            : scope.times(scope.of(spread), scope.pull(table, rows));
    return Broadcasts.ADD.eachColumn(sums, scope.column(constants));
  }
}
