package io.eknockoff.learner.predictor;

import io.eknockoff.data.Unit;
import io.eknockoff.importance.Change;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.regression.Term;
import io.eknockoff.regression.TermTensors;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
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
 * A weighted sum of products of ramps, which holds lines, splines and trees alike. Replacing a
 * column changes only the terms that it is a factor of.
 */
@Internal
public final class TermPredictor implements Predictor {
  private static final long serialVersionUID = 1L;
  private static final int COPIES =
      3; // of a replaced term: its factor, its product and its old value

  private final Term[] terms;
  private final float[][] weights;
  private final float[] intercepts;
  private final float[] range;
  private final Output output;
  private final int[] inputs;
  // For each input, the terms that it is a factor of.
  private final int[][] holders;

  /**
   * The terms come with the most factors first, and each has a weight for every output. Scores are
   * kept within the range.
   */
  TermPredictor(
      List<Term> terms, float[][] weights, float[] intercepts, float[] range, Output output) {
    this.range = range;
    this.terms = terms.toArray(Term[]::new);
    this.weights = weights;
    this.intercepts = intercepts;
    this.output = output;
    inputs = Arrays.stream(Term.columnsOf(terms)).sorted().toArray();
    List<IntStream.Builder> lists =
        Stream.generate(IntStream::builder).limit(inputs.length).toList();
    for (int t = 0; t < terms.size(); t++) {
      for (int column : terms.get(t).columns()) {
        lists.get(place(column)).add(t);
      }
    }
    holders = lists.stream().map(list -> list.build().toArray()).toArray(int[][]::new);
  }

  private INDArray finish(INDArray scores, Scope scope) {
    INDArray kept = scope.copy(scores);
    int count = (int) scores.size(0);
    Broadcasts.AT_LEAST.eachColumn(kept, scope.column(Vectors.shift(new float[count], range[0])));
    return output.predictions(
        Broadcasts.AT_MOST.eachColumn(
            kept, scope.column(Vectors.shift(new float[count], range[1]))),
        scope);
  }

  private int place(int column) {
    return Arrays.binarySearch(inputs, column);
  }

  @Override
  public boolean uses(int column) {
    return place(column) >= 0;
  }

  @Override
  public int direction(int column) {
    int[] own = uses(column) ? holders[place(column)] : new int[0];
    if (own.length != 1 || terms[own[0]].factors().size() > 1 || intercepts.length > 2) {
      return 0;
    }
    return (int)
        Math.signum(
            weights[own[0]][intercepts.length - 1] * terms[own[0]].factors().get(0).scale());
  }

  @Override
  public long floatsPerRow() {
    return inputs.length + 2L * terms.length;
  }

  @Override
  public long floatsPerReplacedRow() {
    return intercepts.length
        + COPIES * (long) Stream.of(holders).mapToInt(own -> own.length).max().orElse(0);
  }

  @Override
  public Block prepare(RowBlock block) {
    Scope scope = block.scope();
    INDArray scores = scope.zeros(DataType.FLOAT, intercepts.length, block.rows().rows());
    Broadcasts.ADD.eachColumn(scores, scope.column(intercepts));
    if (terms.length == 0) {
      return new Block(
          output.predictions(scores, scope),
          output.noise(),
          (change, step) ->
              output.predictions(repeated(scores, change.units().size(), step), step));
    }
    INDArray x = block.columns(inputs);
    INDArray values = products(Indices.range(terms.length), x, (t, column) -> place(column), scope);
    Tensors.gemm(1, scope.of(weights), true, values, false, 1, scores);
    return new Block(
        finish(scores, scope),
        output.noise(),
        (change, step) -> finish(replaced(x, values, scores, change, step), step));
  }

  private INDArray products(int[] some, INDArray x, IntBinaryOperator row, Scope scope) {
    return TermTensors.values(Indices.take(Arrays.asList(terms), some), x, row, scope);
  }

  /** Each output's score, once for every replacement. */
  private INDArray repeated(INDArray scores, int count, Scope scope) {
    return scope.pull(
        scores, IntStream.range(0, intercepts.length * count).map(r -> r / count).toArray());
  }

  /** A term under one of the replacements. */
  private record Touched(int term, int unit) {}

  private INDArray replaced(
      INDArray x, INDArray values, INDArray scores, Change change, Scope scope) {
    List<Unit> units = change.units();
    List<Touched> touched = new ArrayList<>();
    for (int u = 0; u < units.size(); u++) {
      int[][] own =
          Arrays.stream(units.get(u).columns())
              .filter(this::uses)
              .mapToObj(j -> holders[place(j)])
              .toArray(int[][]::new);
      for (int term : Indices.union(own)) {
        touched.add(new Touched(term, u));
      }
    }
    INDArray moved = repeated(scores, units.size(), scope);
    if (touched.isEmpty()) {
      return moved;
    }
    touched.sort(Comparator.comparingInt(Touched::term));
    INDArray both = scope.stack(x, change.values());
    int[] starts = Unit.starts(units);
    IntBinaryOperator row =
        (a, column) -> {
          int unit = touched.get(a).unit;
          int own = ArrayUtils.indexOf(units.get(unit).columns(), column);
          return own < 0 ? place(column) : inputs.length + starts[unit] + own;
        };
    int[] some = touched.stream().mapToInt(Touched::term).toArray();
    INDArray steps = products(some, both, row, scope).subi(scope.pull(values, some));
    float[][] spread = new float[intercepts.length * units.size()][some.length];
    for (int a = 0; a < some.length; a++) {
      for (int k = 0; k < intercepts.length; k++) {
        spread[k * units.size() + touched.get(a).unit][a] = weights[some[a]][k];
      }
    }
    return Tensors.gemm(1, scope.of(spread), false, steps, false, 1, moved);
  }
}
