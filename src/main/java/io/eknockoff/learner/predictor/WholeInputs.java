package io.eknockoff.learner.predictor;

import io.eknockoff.data.Unit;
import io.eknockoff.importance.Change;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** An opaque model: each replacement gets a whole copy of the inputs, and a batch one call. */
@Internal
public record WholeInputs(UnaryOperator<INDArray> model, List<Column> columns, int outputs)
    implements Predictor {
  private static final double LAST_BITS = 5e-7; // the model may work in floats

  /** A model that takes calls from several threads at once, and gives each a tensor to keep. */
  public interface Concurrent extends UnaryOperator<INDArray>, Serializable {}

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
  public Block prepare(RowBlock block) {
    Scope scope = block.scope();
    INDArray table = block.columns(Indices.range(columns.size()));
    INDArray inputs = scope.copy(Column.restore(columns, table, scope).transpose());
    INDArray given = call(scope.copy(inputs), scope);
    double noise = LAST_BITS * Tensors.largest(given);
    return new Block(given, noise, (change, step) -> replaced(inputs, change, step));
  }

  private INDArray replaced(INDArray inputs, Change change, Scope scope) {
    int count = change.units().size();
    INDArray batch = scope.empty(DataType.DOUBLE, count * inputs.size(0), columns.size());
    List<Column> changed = Indices.take(columns, Unit.columnsOf(change.units()));
    INDArray values = Column.restore(changed, change.values(), scope);
    Iterator<INDArray> copies = Tensors.split(batch, count).iterator();
    Iterator<INDArray> drawn = Tensors.split(values, changed.size()).iterator();
    for (Unit unit : change.units()) {
      INDArray copy = copies.next().assign(inputs);
      for (int column : unit.columns()) {
        Tensors.columns(copy, column, column + 1L).assign(drawn.next().transpose());
      }
    }
    return call(batch, scope).reshape('c', (long) outputs * count, inputs.size(0));
  }

  /** The model's answer, with a row for each output. */
  private INDArray call(INDArray inputs, Scope scope) {
    if (model instanceof Concurrent) {
      return read(scope.own(model.apply(inputs)), inputs.size(0), scope);
    }
    synchronized (model) {
      return read(model.apply(inputs), inputs.size(0), scope);
    }
  }

  private INDArray read(INDArray given, long n, Scope scope) {
    boolean fits = given.length() == n * outputs || (outputs == 2 && given.length() == n);
    if (!fits || (given.length() > n && given.size(0) != n)) {
      throw new InputException(
          "The model gave predictions of shape %s for %d rows, but the target needs [%d, %d]%s.",
          Arrays.toString(given.shape()),
          n,
          n,
          outputs,
          outputs == 1 ? "; if its numbers stand for classes, say so" : "");
    }
    INDArray answer = given.reshape('c', n, given.length() / n).transpose();
    return completed(scope.copy(answer, DataType.DOUBLE), outputs, scope);
  }

  /**
   * An answer with a row for each output, where the model may have given only the second of two
   * classes.
   */
  public static INDArray completed(INDArray answer, int outputs, Scope scope) {
    if (outputs > 1 && !Tensors.within(answer, 0, 1 + 2 * LAST_BITS)) {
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
