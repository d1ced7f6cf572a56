package io.eknockoff.learner.lasso;

import io.eknockoff.importance.Change;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A linear model. Replacing a column moves each score by the weight times the step. */
@Internal
public final class LinearPredictor implements Predictor {
  private static final long serialVersionUID = 1L;

  private final LinearFit fit;
  private final double[][] weights;
  private final Output output;

  public LinearPredictor(LinearFit fit, int width, Output output) {
    // Two classes have one score; the first class's is zero.
    this.fit =
        fit.weights().length == output.family().outputs()
            ? fit
            : new LinearFit(
                fit.columns(),
                new double[][] {new double[fit.columns().length], fit.weights()[0]},
                new double[] {0, fit.intercepts()[0]},
                fit.penalty());
    this.weights = this.fit.dense(width);
    this.output = output;
  }

  @Override
  public boolean uses(int column) {
    return Arrays.stream(weights).anyMatch(row -> row[column] != 0);
  }

  @Override
  public int direction(int column) {
    return weights.length > 2 ? 0 : (int) Math.signum(weights[weights.length - 1][column]);
  }

  @Override
  public long floatsPerRow() {
    return fit.columns().length;
  }

  @Override
  public long floatsPerReplacedRow() {
    return weights.length;
  }

  @Override
  public Block prepare(RowBlock block) {
    Scope scope = block.scope();
    INDArray scores = scope.zeros(DataType.FLOAT, weights.length, block.rows().rows());
    Broadcasts.ADD.eachColumn(scores, scope.column(Vectors.floats(fit.intercepts())));
    if (fit.columns().length > 0) {
      INDArray x = block.columns(fit.columns());
      Tensors.gemm(1, scope.of(Matrices.floats(fit.weights())), false, x, false, 1, scores);
    }
    INDArray predictions = output.predictions(scores, scope);
    return new Block(predictions, output.noise(), (change, step) -> replaced(scores, change, step));
  }

  private INDArray replaced(INDArray scores, Change change, Scope scope) {
    int count = change.units().size();
    float[][] spread = new float[weights.length * count][(int) change.steps().size(0)];
    int place = 0;
    for (int r = 0; r < count; r++) {
      for (int column : change.units().get(r).columns()) {
        for (int k = 0; k < weights.length; k++) {
          spread[k * count + r][place] = (float) weights[k][column];
        }
        place++;
      }
    }
    INDArray moved = scope.times(scope.of(spread), change.steps());
    for (long k = 0; k < weights.length; k++) {
      Broadcasts.ADD.eachRow(
          Tensors.rows(moved, k * count, (k + 1) * count), Tensors.rows(scores, k, k + 1));
    }
    return output.predictions(moved, scope);
  }
}
