package io.eknockoff.learner;

import io.eknockoff.data.Column;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Predictor;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * An opaque model: every replacement gets a whole copy of the inputs, and a batch of them one call.
 */
@SuppressWarnings("serial") // whether the caller's model can be shipped shows when that is tried
final class WholeInputs implements Predictor {
  private static final long serialVersionUID = 1L;

  private final UnaryOperator<INDArray> model;
  private final List<Column> columns;
  private final int outputs;

  WholeInputs(UnaryOperator<INDArray> model, List<Column> columns, int outputs) {
    this.model = model;
    this.columns = columns;
    this.outputs = outputs;
  }

  /** Standardised columns in the user's units, as the rows of a double tensor. */
  static INDArray raw(List<Column> columns, float[][] values, Scope scope) {
    return scope.of(
        IntStream.range(0, values.length)
            .mapToObj(j -> columns.get(j).restore(values[j]))
            .toArray(double[][]::new));
  }

  @Override
  public boolean uses(int column) {
    return true;
  }

  @Override
  public long floatsPerRow() {
    return 6L * columns.size();
  }

  @Override
  public long floatsPerReplacedRow() {
    return 3L * columns.size();
  }

  @Override
  public Block prepare(Rows rows, Scope scope) {
    long n = rows.size();
    INDArray inputs =
        scope.copy(raw(columns, rows.columns(Indices.range(columns.size())), scope).transpose());
    INDArray given = call(scope.copy(inputs), scope);
    // Even a model that answers in doubles may work in floats.
    double noise = Output.FLOAT_NOISE / 4 * given.amaxNumber().doubleValue();
    return new Prepared(
        given,
        noise,
        (change, step) -> {
          int count = change.units().size();
          INDArray batch = step.empty(DataType.DOUBLE, count * n, columns.size());
          INDArray values =
              raw(
                  Arrays.stream(Unit.columnsOf(change.units())).mapToObj(columns::get).toList(),
                  Tensors.floats(change.values()),
                  step);
          long place = 0;
          for (int r = 0; r < count; r++) {
            Tensors.rows(batch, r * n, (r + 1) * n).assign(inputs);
            for (int column : change.units().get(r).columns()) {
              Tensors.block(batch, r * n, (r + 1) * n, column, column + 1L)
                  .assign(Tensors.rows(values, place, place + 1).transpose());
              place++;
            }
          }
          return call(batch, step).reshape('c', (long) outputs * count, n);
        });
  }

  /** The model's answer, with a row for each output. */
  private INDArray call(INDArray inputs, Scope scope) {
    long n = inputs.size(0);
    INDArray answer;
    synchronized (model) {
      INDArray given = model.apply(inputs);
      boolean fits = given.length() == n * outputs || (outputs == 2 && given.length() == n);
      if (!fits || (given.length() > n && given.size(0) != n)) {
        throw new InputException(
            "The model gave predictions of shape %s for %d rows, but the target needs [%d, %d].",
            Arrays.toString(given.shape()), n, n, outputs);
      }
      answer = scope.copy(given.reshape('c', n, given.length() / n).transpose(), DataType.DOUBLE);
    }
    return completed(answer, outputs, scope);
  }

  /**
   * An answer with a row for each output, where the model may have given only the second of two
   * classes.
   */
  static INDArray completed(INDArray answer, int outputs, Scope scope) {
    if (outputs > 1
        && (answer.minNumber().doubleValue() < 0 || answer.maxNumber().doubleValue() > 1 + 1e-6)) {
      throw new InputException(
          "The target has classes, so the model must give probabilities between 0 and 1.");
    }
    if (answer.size(0) == outputs) {
      return answer;
    }
    INDArray both = scope.empty(DataType.DOUBLE, 2, answer.size(1));
    Tensors.rows(both, 1, 2).assign(answer);
    Tensors.rows(both, 0, 1).assign(answer).rsubi(1);
    return both;
  }
}
